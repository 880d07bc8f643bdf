using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>The registers that outlast a reset (RM0090, 5.1.2), and the flag that outlasts standby (5.4.2).</summary>
internal static class BackupDomain
{
    private const uint PwrEn = 1 << 28;
    private const uint PwrCr = 0x40007000;
    private const uint Cwuf = 1 << 2;
    private const uint Csbf = 1 << 3;
    private const uint Dbp = 1 << 8;
    private const uint PwrCsr = 0x40007004;
    private const uint Sbf = 1 << 1;

    /// <summary>Whether the chip has been in standby since <see cref="ForgetStandby"/>.</summary>
    public static bool WasInStandby
    {
        get
        {
            Native.Modify(Registers.RccApb1Enr, 0, PwrEn);
            return (Native.Read(PwrCsr) & Sbf) != 0;
        }
    }

    /// <summary>Allows writes from now on, as ChibiOS does too.</summary>
    public static void Unlock()
    {
        Native.Modify(Registers.RccApb1Enr, 0, PwrEn);
        Native.Modify(PwrCr, 0, Dbp);
    }

    /// <summary>Clears the wake-up flag too, which would end the next standby at once.</summary>
    public static void ForgetStandby() => Native.Modify(PwrCr, 0, Csbf | Cwuf);
}
