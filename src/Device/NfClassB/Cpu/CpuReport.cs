namespace NfClassB.Cpu;

/// <summary>Reads the <c>nfcb_report</c> of a CPU kernel: reason, register, expected, actual.</summary>
internal static class CpuReport
{
    private const uint ZeroFlag = 0x40000000;

    /// <summary>Where equal values compared as unequal, the register is fine, and the Z flag is not.</summary>
    public static void BlameZeroFlag(uint[] report)
    {
        if (report[0] == (uint)FaultReason.CpuRegister && report[2] == report[3])
        {
            report[1] = Abi.RegisterApsr;
            report[2] = ZeroFlag;
            report[3] = 0;
        }
    }

    /// <summary>The module that a report with a reason belongs to.</summary>
    public static ModuleId ModuleOf(uint[] report)
    {
        if (report[0] != (uint)FaultReason.CpuRegister)
        {
            return report[0] == (uint)FaultReason.FpuDisabled ? ModuleId.Fpu : ModuleId.CpuTM7;
        }

        return report[1] switch
        {
            < Abi.RegisterMsp => ModuleId.CpuTM1L,
            Abi.RegisterApsr => ModuleId.CpuTMCB,
            Abi.RegisterFpscr or >= Abi.RegisterS0 => ModuleId.Fpu,
            _ => ModuleId.CpuTM7,
        };
    }
}
