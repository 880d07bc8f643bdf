namespace NfClassB.Benchmarking;

/// <summary>What ST measured on a NUCLEO-F429ZI at 84 MHz with two flash wait states (UM3461, tables 3 to 5 and 34).</summary>
internal static class StFigures
{
    public const long CyclesPerMicrosecond = 84;

    /// <summary>137,484 µs for 260 KiB.</summary>
    public const long RamCyclesPer16Bytes = 694;

    public const long MaxMaskedCycles = 8 * CyclesPerMicrosecond;

    // The time for 17 KiB less that for 1 KiB, so without the cost of the call.
    public const long FlashHardwareCyclesPerKiB = (582 - 42) * CyclesPerMicrosecond / 16;
    public const long FlashSoftwareCyclesPerKiB = (3183 - 195) * CyclesPerMicrosecond / 16;

    public const long CpuCycles = 67 * CyclesPerMicrosecond;
    /// <summary>Its CPU tests, and its rates for 256 KiB of RAM and 512 KiB of flash.</summary>
    public const long StartUpCycles = CpuCycles + (256 * 64 * RamCyclesPer16Bytes) + (512 * FlashHardwareCyclesPerKiB);

    public const long NativeCodeBytes = 5064 + 1392;
    public const long NativeStackBytes = 200;
}
