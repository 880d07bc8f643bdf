using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>What the three converters share (RM0090 section 13.13.15): their common registers, and the voltages on their inputs.</summary>
internal sealed class AdcCommon : Peripheral
{
    public const int Channels = 19;

    private const uint TSVREFE = 1 << 23;
    private const int ExternalChannels = 16;
    private const double SensorVoltsAt25Celsius = 0.76, ReferenceVolts = 1.21;

    // The pin of each channel. ADC2 has those of ADC1.
    private static readonly string[] Adc1Pins = "PA0 PA1 PA2 PA3 PA4 PA5 PA6 PA7 PB0 PB1 PC0 PC1 PC2 PC3 PC4 PC5".Split(' ');
    private static readonly string[] Adc3Pins = "PA0 PA1 PA2 PA3 PF6 PF7 PF8 PF9 PF10 PF3 PC0 PC1 PC2 PC3 PF4 PF5".Split(' ');

    private readonly Register _ccr;

    [NotSaved]
    private readonly Adc[] _converters;


    public AdcCommon(Stm32F4 board)
        : base(board, 0x40012300, 0x08)
    {
        (Volts[16], Volts[Adc.ReferenceChannel], Volts[18]) = (SensorVoltsAt25Celsius, ReferenceVolts, SensorVoltsAt25Celsius);
        _converters = [new(board, this, 0), new(board, this, 1), new(board, this, 2)];
        Define(
            0x00,
            writable: 0,
            read: () => _converters.Index().Aggregate(0u, (flags, adc) => flags | (adc.Item.Status << (8 * adc.Index)))); // CSR
        _ccr = Define(
            0x04,
            writable: 0x00C3EF1F,
            read: () => AnyClocked ? _ccr!.Value : 0,
            write: value => _ccr!.Value = AnyClocked ? value : _ccr.Value).Stores();
    }

    public IReadOnlyList<Adc> Converters => _converters;

    /// <summary>ADC1's channels, and then ADC3's. A pin that they share is found among ADC1's.</summary>
    public double[] Volts { get; } = new double[Channels + ExternalChannels];

    public double SupplyVolts
    {
        get => Board.Supply.Vdda;
        set => Board.Supply.Vdda = value;
    }

    /// <summary>Cycles of PCLK2 to one of the converters' clock.</summary>
    public long Divider => 2 * (_ccr.Field(16, 2) + 1);

    internal override ClockGate? ResetGate => new(PeripheralBus.Apb2, 8);

    public bool AnyClocked => Array.Exists(_converters, adc => adc.IsClocked);

    /// <summary>A pin's place in <see cref="Volts"/>, or null.</summary>
    public static int? InputOf(Pin pin) =>
        Array.IndexOf(Adc1Pins, pin.ToString()) is int first and >= 0 ? first
            : Array.IndexOf(Adc3Pins, pin.ToString()) is int third and >= 0 ? Channels + third
            : null;

    /// <summary>What a converter, numbered from 0, finds on a channel. Only ADC1 has the internal ones.</summary>
    public double VoltsOn(int converter, int channel)
    {
        if (channel >= ExternalChannels)
        {
            return converter == 0 && channel < Channels && _ccr.Has(TSVREFE) ? Volts[channel] : 0;
        }

        return Volts[converter == 2 && Adc3Pins[channel] != Adc1Pins[channel] ? Channels + channel : channel];
    }
}
