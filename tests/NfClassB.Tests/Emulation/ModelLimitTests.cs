using System.Text.Json;

namespace NfClassB.Tests.Emulation;

/// <summary>What the model leaves out is named when firmware relies on it. Images/steps.c writes the registers, by RM0090.</summary>
public sealed class ModelLimitTests : ImageTest
{
    private const uint Rcc = 0x40023800, FlashAcr = 0x40023C00, Rtc = 0x40002800, Tim1 = 0x40010000, Tim3 = 0x40000400, Tim5 = 0x40000C00;
    private const uint Usart2 = 0x40004400, I2c1 = 0x40005400, Spi1 = 0x40013000, Adc2 = 0x40012100, Dma1Stream5 = 0x40026088;
    private const uint Ram = 0x20010000, FromHse = 1 << 22, HseOn = 0x10001, PllOn = 1 << 24;

    private static readonly uint[] AllClocks = [Rcc + 0x30, 0x7EF417FF, Rcc + 0x34, 0xF1, Rcc + 0x40, 0xF6FEC1FF, Rcc + 0x44, 0x04777F33];

    public static TheoryData<string, string, uint[]> Limits => new()
    {
        { "core", "division by zero", [0xE000ED14, 0x210] },
        { "core", "unaligned", [0xE000ED14, 0x208] },
        { "core", "MPU", [0xE000ED94, 5] },
        { "RCC", "clock security", [Rcc, 0x80001] },
        { "RCC", "wait states", [Rcc + 4, Pll(16, 336, 4), Rcc, PllOn | 1, .. Pause(12), Rcc + 8, 2] },
        { "FLASH", "option bytes", [FlashAcr + 8, 0x08192A3B] },
        { "SYSCFG", "address 0", [0x40013800, 3] },
        { "RTC", "tamper", [Rtc + 0x40, 1] },
        { "RTC", "time stamps", [Rtc + 8, 1 << 11] },
        { "RTC", "calibration", [Rtc + 0x3C, 20] },
        { "DBGMCU", "Stop", [0xE0042004, 2, 0xE000ED10, 4] },
        { "TIM3", "counting down", [Tim3, 0x21] },
        { "TIM3", "slave modes", [Tim3 + 8, 3] },
        { "TIM3", "capture", [Tim3 + 0x18, 0x100, Tim3 + 0x20, 0x10] },
        { "TIM3", "toggling", [Tim3 + 0x20, 0x100, Tim3 + 0x1C, 0x30] },
        { "TIM3", "DMA", [Tim3 + 0xC, 0x100] },
        { "TIM1", "dead time", [Tim1 + 0x44, 0x8020] },
        { "TIM1", "break", [Tim1 + 0x44, 0x9000] },
        { "USART2", "ninth", [Usart2 + 0xC, 0x300C] },
        { "USART2", "flow control", [Usart2 + 0x14, 0x200] },
        { "I2C1", "slave", [I2c1 + 8, 0x4040, I2c1, 0x401] },
        { "SPI1", "slave", [Spi1, 0x40] },
        { "SPI1", "CRC", [Spi1, 0x2004] },
        { "SPI1", "I2S", [Spi1 + 0x1C, 0x800] },
        { "ADC2", "trigger", [Adc2 + 8, 0x18000001] },
        { "ADC2", "trigger", [Adc2 + 8, 0x00100001] },
        { "ADC2", "analog watchdog", [Adc2 + 4, 1 << 23] },
        { "ADC", "VBAT", [0x40012304, 1 << 22] },
        { "DMA1 stream 5", "channel 3", Stream(Usart2 + 4, channel: 3) },
        { "DMA1 stream 5", "FIFO", [Dma1Stream5 + 0x14, 4, .. Stream(Usart2 + 4, channel: 4)] },
        { "DMA1 stream 5", "pace", Stream(Tim3 + 0x24, channel: 5) },
        { "ETH", "PHY", [0x40028010, 1] },
    };

    [Theory]
    [MemberData(nameof(Limits))]
    public void A_setting_that_the_model_ignores_is_named(string peripheral, string feature, uint[] steps)
    {
        JsonElement use = Assert.Single(Json([.. AllClocks, .. steps]).GetProperty("unmodelledFeatures").EnumerateArray());
        Assert.Equal(peripheral, Text(use, "peripheral"));
        Assert.Contains(feature, Text(use, "feature"));
    }

    [Fact]
    public void The_text_names_it_too_and_once() =>
        Assert.Single(
            Steps([.. AllClocks, Tim3, 0x10, Tim3, 0x11]).Succeeded().Output.Split('\n'),
            line => line.StartsWith("Not modelled: counting down, or up and down (TIM3)", StringComparison.Ordinal));

    [Fact]
    public void Settings_that_are_modelled_and_those_of_a_part_without_its_clock_are_not_named()
    {
        uint[] steps =
        [
            Tim3, 0x10, .. AllClocks, FlashAcr, 2, Rcc + 4, Pll(16, 336, 4), Rcc, PllOn | 1, .. Pause(12), Rcc + 8, 2,
            Tim3 + 0x18, 0x68, Tim3 + 0x20, 1, Tim3, 0x81, Tim5 + 0x50, 0x40, Tim5 + 0x1C, 0x100, Tim5 + 0x20, 0x1000,
            Usart2 + 0xC, 0x340C, I2c1 + 8, 0x4000, I2c1, 0x401, Spi1, 0x347, .. Stream(Usart2 + 4, channel: 4),
        ];
        JsonElement json = Json(steps);
        Assert.Empty(Each(json, "unmodelledFeatures", "feature").Concat(Each(json, "warnings", "message")));
    }

    [Theory]
    [InlineData("", 25, 336, 4, "8 MHz of HSE.*PLLM = 25.*0.32 MHz.*hseHz")]
    [InlineData("12 MHz", 8, 336, 2, "12 MHz of HSE.*PLLN = 336.*504 MHz")]
    [InlineData("8 MHz", 4, 200, 2, "PLLP = 2.*200 MHz")]
    [InlineData("25 MHz", 25, 336, 4, "^$")]
    public void A_pll_that_does_not_suit_the_crystal_gets_a_warning(string crystal, uint m, uint n, uint p, string warning)
    {
        uint[] steps = [Rcc + 4, Pll(m, n, p) | FromHse, Rcc, HseOn | PllOn];
        string[] board = crystal == "" ? [] : ["--board", BoardWith("hseHz", crystal)];
        Assert.Matches(warning, string.Concat(Each(Json(steps, board), "warnings", "message")));
        Assert.Equal(warning != "^$", Steps(steps, board).Output.Contains("Warning: The PLL", StringComparison.Ordinal));
    }

    [Fact]
    public void The_board_file_s_crystal_sets_the_clock()
    {
        // TIM3's channel 3 on PB0, with a period of 1,000 cycles.
        uint[] steps =
        [
            .. AllClocks, Rcc, HseOn, Rcc + 8, 1,
            Tim3 + 0x2C, 999, Tim3 + 0x3C, 500, Tim3 + 0x1C, 0x60, Tim3 + 0x20, 0x100, Tim3, 1, 0x40020420, 2, 0x40020400, 2,
        ];
        string board = BoardWith("hseHz", "25 MHz");
        Assert.Equal(25000, Json(steps, "--board", board).GetProperty("leds")[0].GetProperty("pwm").GetProperty("hz").GetDouble());
        Assert.Equal(25_000_000, Tool.NfClassB("board", board, "--json").Json.GetProperty("hseHz").GetInt32());
    }

    [Fact]
    public void A_crystal_in_the_wrong_unit_is_refused() =>
        Assert.Contains("hseHz must be from 1 to 50 MHz", Tool.NfClassB("board", BoardWith("hseHz", 25)).Error);

    [Theory]
    [InlineData("FPU off", 0x0A10EE00u)] // VMOV S0, R0
    [InlineData("stack pointer", 0x46853003u)] // ADDS R0, #3; MOV SP, R0
    public void An_instruction_that_a_chip_would_treat_otherwise_is_named(string feature, uint code) =>
        Assert.Contains(feature, Assert.Single(FeaturesOf(code)));

    // MOVW R1, #0xED88; MOVT R1, #0xE000; MOV R2, #0xF00000; STR R2, [R1]; NOP; VMOV S0, R0
    [Fact]
    public void The_fpu_may_be_used_right_after_it_is_switched_on() =>
        Assert.Empty(FeaturesOf(0x5188F64E, 0x0100F2CE, 0x0270F44F, 0xBF00600A, 0x0A10EE00));

    [Fact]
    public void A_bus_error_in_external_memory_is_put_down_to_the_model() =>
        Assert.Contains("Not modelled: external memory", Steps([0xC0000000, 1]).Output);

    private static uint Pll(uint m, uint n, uint p) => m | (n << 6) | (((p / 2) - 1) << 16);

    private static IEnumerable<uint> Pause(int steps) => Enumerable.Repeat(Ram, 2 * steps);

    private static uint[] Stream(uint source, uint channel) =>
        [Dma1Stream5 + 4, 4, Dma1Stream5 + 8, source, Dma1Stream5 + 12, Ram, Dma1Stream5, (channel << 25) | 1];

    private string[] FeaturesOf(params uint[] code)
    {
        // A vector table with SVCall at the last instruction. Then MOV R0, SP; NOP; the code; SVC 0; and a branch to itself.
        uint[] image = [0x20001000, 0x08000031, .. new uint[9], 0x08000037 + (4 * (uint)code.Length), 0xBF004668, .. code, 0xE7FEDF00];
        File.WriteAllBytes(PathOf("image.bin"), [.. image.SelectMany(BitConverter.GetBytes)]);
        JsonElement json = Tool.NfClassB("emulate", PathOf("image.bin"), "--json").Json;
        Assert.Equal("lockUp", Text(json, "cause"));
        return Each(json, "unmodelledFeatures", "feature");
    }

    private ToolResult Steps(uint[] steps, params string[] options) => Emulate("steps.c", steps, options);

    private JsonElement Json(uint[] steps, params string[] options) => Steps(steps, [.. options, "--json"]).Succeeded().Json;
}
