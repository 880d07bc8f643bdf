using System;
using NfClassB.Cpu;
using NfClassB.Flash;
using NfClassB.Interop;

namespace NfClassB;

/// <summary>What must hold before any test can be believed: the right native module, and a CRC that works.</summary>
internal static class Preflight
{
    /// <summary>Null if all is well.</summary>
    public static Fault Check(SchedulerOptions options)
    {
        // A broken register would make the checks below fail for the wrong reason, or crash them.
        var fault = new Fault(ModuleId.Scheduler);
        try
        {
            Fault cpu = FindCpuFault();
            if (cpu != null)
            {
                return cpu;
            }

            uint version = Native.Query(Abi.QueryAbiVersion);
            if (version != Abi.Version)
            {
                fault.SetError(FaultReason.NativeMismatch, 0, Abi.Version, version);
                return fault;
            }
        }
        catch (NotSupportedException)
        {
            // The runtime found no native code behind the call.
            fault.SetError(FaultReason.NativeMismatch, 0, Abi.Version, 0);
            return fault;
        }

        fault = new Fault(ModuleId.Flash);
        return CrcDriver.CheckKnownAnswer(options, fault) == TmStatus.Passed ? null : fault;
    }

    /// <summary>TM7 goes first, because it alone needs no stack.</summary>
    private static Fault FindCpuFault()
    {
        foreach (CpuTest test in new CpuTest[] { new(ModuleId.CpuTM7), new(ModuleId.CpuTM1L), new(ModuleId.CpuTMCB) })
        {
            if (test.Run() == TmStatus.Failed)
            {
                return test.Fault;
            }
        }

        return null;
    }
}
