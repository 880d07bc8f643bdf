using NfClassB.Interop;
using static NfClassB.ChipTests.Rm0090;

namespace NfClassB.ChipTests;

/// <summary>What one boot tells the next, in RTC.BKP6R to BKP12R. BKP13R is left for the test of the backup registers.</summary>
internal static class Notes
{
    public const uint Spare = RtcBkp0R + (4 * 13);

    private const uint StepWord = RtcBkp0R + (4 * 6);
    private const uint TimeWord = StepWord + 4;
    private const uint FirstSighting = TimeWord + 4;
    private const uint Magic = 0xC41B0000;
    private const uint StepBits = 0xFF;

    /// <summary>The step that was begun last, or -1.</summary>
    public static int Step => (Native.Read(StepWord) & ~StepBits) == Magic ? (int)(Native.Read(StepWord) & StepBits) : -1;

    /// <summary>When standby began, and afterwards how long it was until the next boot, in milliseconds.</summary>
    public static uint Time
    {
        get => Native.Read(TimeWord);
        set => Native.Write(TimeWord, value);
    }

    public static void Unlock()
    {
        Native.Modify(RccApb1Enr, 0, PwrEn);
        Native.Modify(PwrCr, 0, Dbp);
    }

    public static void Begin(int step) => Native.Write(StepWord, Magic | (uint)step);

    /// <summary>What followed a step that should reset the chip.</summary>
    public static uint Sighting(int step) => Native.Read(FirstSighting + (4 * (uint)step));

    public static void SetSighting(int step, uint sighting) => Native.Write(FirstSighting + (4 * (uint)step), sighting);

    public static void Clear()
    {
        for (uint address = StepWord; address <= Spare; address += 4)
        {
            Native.Write(address, 0);
        }
    }
}
