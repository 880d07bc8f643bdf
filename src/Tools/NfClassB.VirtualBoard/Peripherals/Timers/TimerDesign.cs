using static NfClassB.VirtualBoard.Peripherals.PeripheralBus;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// What sets one timer apart from the others (RM0090 sections 17 to 20, and the STM32F429 datasheet's table of alternate functions).
/// </summary>
/// <param name="Interrupt">For updates. It is for the channels too, unless there is a <see cref="CompareInterrupt"/>.</param>
/// <param name="Function">The alternate function that connects a pin to it.</param>
/// <param name="Pins">For each channel, the pins that it can drive. Those after a slash take its complementary output.</param>
internal sealed record TimerDesign(int Number, uint Address, ClockGate Gate, int Interrupt, uint Function = 0, params string[] Pins)
{
    public static readonly TimerDesign[] All =
    [
        new(1, 0x40010000, new(Apb2, 0), 25, 1,
            "PA8 PE9 / PA7 PB13 PE8", "PA9 PE11 / PB0 PB14 PE10", "PA10 PE13 / PB1 PB15 PE12", "PA11 PE14")
        {
            CompareInterrupt = 27,
        },
        new(2, 0x40000000, new(Apb1, 0), 28, 1, "PA0 PA5 PA15", "PA1 PB3", "PA2 PB10", "PA3 PB11"),
        new(3, 0x40000400, new(Apb1, 1), 29, 2, "PA6 PB4 PC6", "PA7 PB5 PC7", "PB0 PC8", "PB1 PC9"),
        new(4, 0x40000800, new(Apb1, 2), 30, 2, "PB6 PD12", "PB7 PD13", "PB8 PD14", "PB9 PD15"),
        new(5, 0x40000C00, new(Apb1, 3), 50, 2, "PA0 PH10", "PA1 PH11", "PA2 PH12", "PA3 PI0"),
        new(6, 0x40001000, new(Apb1, 4), 54),
        new(7, 0x40001400, new(Apb1, 5), 55),
        new(8, 0x40010400, new(Apb2, 1), 44, 3, "PC6 PI5 / PA5 PA7 PH13", "PC7 PI6 / PB0 PB14 PH14", "PC8 PI7 / PB1 PB15 PH15", "PC9 PI2")
        {
            CompareInterrupt = 46,
        },
        new(9, 0x40014000, new(Apb2, 16), 24, 3, "PA2 PE5", "PA3 PE6"),
        new(10, 0x40014400, new(Apb2, 17), 25, 3, "PB8 PF6"),
        new(11, 0x40014800, new(Apb2, 18), 26, 3, "PB9 PF7"),
        new(12, 0x40001800, new(Apb1, 6), 43, 9, "PB14 PH6", "PB15 PH9"),
        new(13, 0x40001C00, new(Apb1, 7), 44, 9, "PA6 PF8"),
        new(14, 0x40002000, new(Apb1, 8), 45, 9, "PA7 PF9"),
    ];

    private static readonly Dictionary<(int Pin, uint Function), TimerOutput> Outputs = (
        from design in All
        from channel in design.Pins.Index()
        from side in channel.Item.Split(" / ").Index()
        from pin in side.Item.Split(' ')
        let number = Images.BoardFile.ParsePin(pin)!.Value.Number
        select ((number, design.Function), new TimerOutput(design.Number, channel.Index, Complementary: side.Index == 1))).ToDictionary();

    public int? CompareInterrupt { get; init; }

    /// <summary>TIM1 and TIM8 add complementary outputs, a main output enable and a repetition counter.</summary>
    public bool IsAdvanced => CompareInterrupt is not null;

    public uint MostCounts => Number is 2 or 5 ? uint.MaxValue : ushort.MaxValue;

    /// <summary>The bits of SR: UIF, CCxIF and CCxOF for each channel, TIF with a slave controller, and COMIF and BIF.</summary>
    public uint StatusFlags => 1 | (0x202 * ((1u << Pins.Length) - 1)) | (Pins.Length > 1 ? 0x40u : 0) | (IsAdvanced ? 0xA0u : 0);

    public static TimerOutput? OutputOn(Images.Pin pin, uint function) => Outputs.GetValueOrDefault((pin.Number, function));
}

/// <summary>One output of a timer. The timer is numbered from 1, and the channel from 0.</summary>
internal sealed record TimerOutput(int Timer, int Channel, bool Complementary);
