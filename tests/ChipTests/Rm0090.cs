namespace NfClassB.ChipTests;

/// <summary>
/// Registers and bits that more than one file uses. They are taken from the manual again, and not from the library, whose reading
/// of it is what the tests check.
/// </summary>
internal static class Rm0090
{
    public const uint DbgmcuIdcode = 0xE0042000;
    public const uint RtcBkp0R = 0x40002850;

    public const uint RccCfgr = 0x40023808;
    public const uint RccApb1Rstr = 0x40023820;
    public const uint RccAhb1Enr = 0x40023830;
    public const uint RccApb1Enr = 0x40023840;
    public const uint CrcEn = 1 << 12, WwdgBit = 1 << 11, PwrEn = 1 << 28;

    public const uint RccCsr = 0x40023874;
    public const uint Rmvf = 1 << 24, IwdgRstF = 1 << 29, WwdgRstF = 1 << 30, ResetFlags = 0xFE000000;

    public const uint PwrCr = 0x40007000;
    public const uint Cwuf = 1 << 2, Csbf = 1 << 3, Dbp = 1 << 8;

    public const uint PwrCsr = 0x40007004;
    public const uint Sbf = 1 << 1;

    public const uint IwdgKr = 0x40003000, IwdgPr = 0x40003004, IwdgRlr = 0x40003008, IwdgSr = 0x4000300C;
    public const uint UnlockKey = 0x5555, Rvu = 1 << 1;

    public const uint WwdgCr = 0x40002C00, WwdgCfr = 0x40002C04;
    public const uint T6 = 0x40, Counter = 0x7F, Wdga = 0x80, DivideBy8 = 3 << 7;
}
