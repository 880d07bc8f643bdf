using static System.FormattableString;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The ranges within which the main PLL works (RM0090 section 6.3.2, and the STM32F429 datasheet).</summary>
internal static class PllLimits
{
    private const double MHz = 1e6;

    /// <summary>The first stage that is out of its range, in words, or null.</summary>
    public static string? Breach(double sourceHz, uint m, uint n, uint p)
    {
        double input = sourceHz / Math.Max(m, 1) / MHz, vco = input * n, output = vco / p;
        return input is < 0.95 or > 2.1 ? Invariant($"PLLM = {m} gives its input {input:0.###} MHz, and it takes 1 to 2 MHz")
            : vco is < 99.99 or > 432.01 ? Invariant($"PLLN = {n} runs its oscillator at {vco:0.###} MHz, and it takes 100 to 432 MHz")
            : output > 180.01 ? Invariant($"PLLP = {p} gives {output:0.###} MHz, and the chip takes at most 180 MHz")
            : null;
    }
}

/// <summary>Firmware started the PLL outside its ranges. The model runs it at whatever frequency comes out.</summary>
/// <param name="Breach">Which range, in words.</param>
internal sealed record PllMisfit(TimeSpan Time, bool FromHse, double SourceHz, string Breach);
