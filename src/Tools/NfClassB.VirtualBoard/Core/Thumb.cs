namespace NfClassB.VirtualBoard;

/// <summary>The little that the board needs to know of the instruction encoding.</summary>
internal static class Thumb
{
    public const uint BranchToSelf = 0xE7FE;

    public static int SizeOf(uint firstHalfword) => firstHalfword >= 0xE800 ? 4 : 2;

    /// <summary>Where execution goes from a hint such as NOP or WFI, a barrier, CPSID I or a short branch. Null for any other.</summary>
    public static uint? AfterIdle(uint address, uint first, uint second) => first switch
    {
        0xBF00 or 0xBF10 or 0xBF20 or 0xBF30 or 0x46C0 or 0xB672 => address + 2,
        0xF3BF when second is 0x8F4F or 0x8F5F or 0x8F6F => address + 4,
        >= 0xE000 and < 0xE800 => (uint)(address + 4 + ((int)(first << 21) >> 20)),
        _ => null,
    };

    /// <summary>CPSIE, or an MSR to PRIMASK, BASEPRI or FAULTMASK.</summary>
    public static bool MayUnmask(uint first, uint second) =>
        (first & 0xFFFC) == 0xB660 || ((first & 0xFFF0) == 0xF380 && (second & 0xF3FC) == 0x8010);

    /// <summary>What follows it can depend on data.</summary>
    public static bool Chooses(uint first, uint second) =>
        (first & 0xF000) == 0xD000 // B<cond>
        || (first & 0xF500) == 0xB100 // CBZ, CBNZ
        || ((first & 0xFF00) == 0xBF00 && (first & 0xF) != 0) // IT
        || ((first & 0xFF00) == 0x4700 && first != 0x4770) // BX, BLX
        || ((first & 0xFFF0) == 0xE8D0 && (second & 0xFFE0) == 0xF000) // TBB, TBH
        || ((first & 0xF800) == 0xF000 && (first & 0x380) != 0x380 && (second & 0xD000) == 0x8000); // B<cond>.W

    /// <summary>An instruction for coprocessor 10 or 11.</summary>
    public static bool UsesFpu(uint first, uint second) => (first & 0xEC00) == 0xEC00 && (second & 0x0E00) == 0x0A00;
}
