using NfClassB.Interop;

namespace NfClassB.Cpu;

/// <summary>
/// Every CPU test in one native call, for the supervisor: TM7, the register pairs, TM1L, TMCB, the interrupt masks and the
/// FPU. The pairs report as TM1L, and the masks as TM7.
/// </summary>
internal sealed class CpuSuite : ITestModule
{
    // Each kernel mixes its own signature into the token, so one that did not run is missing from the result.
    private const uint Signature = Abi.SignatureStackPointers ^ Abi.SignatureRegisterPairs ^ Abi.SignatureRegisters
        ^ Abi.SignatureFlags ^ Abi.SignatureMasks ^ Abi.SignatureFpu;

    private readonly uint[] _report = new uint[Abi.ReportWords];
    private readonly Fault[] _faults = { new(ModuleId.CpuTM7), new(ModuleId.CpuTM1L), new(ModuleId.CpuTMCB), new(ModuleId.Fpu) };
    private uint _token;

    public CpuSuite() => Fault = _faults[0];

    /// <summary>The record of the module that failed last. At first it is TM7's.</summary>
    public Fault Fault { get; private set; }

    public TmStatus Run()
    {
        uint token = _token += Abi.TokenStep;
        uint echo = Native.TestCpu(token, _report) ^ Signature;
        return echo == token && _report[0] == 0 ? TmStatus.Passed : Explain(token, echo);
    }

    private static ModuleId OwnerOf(uint signature) => signature switch
    {
        Abi.SignatureRegisterPairs or Abi.SignatureRegisters => ModuleId.CpuTM1L,
        Abi.SignatureFlags => ModuleId.CpuTMCB,
        Abi.SignatureFpu => ModuleId.Fpu,
        _ => ModuleId.CpuTM7,
    };

    private TmStatus Explain(uint token, uint echo)
    {
        // A faulty R0 garbles the result of a test that found nothing itself. TM1L names it.
        if (_report[0] == 0)
        {
            Native.TestRegisters(token, _report);
        }

        CpuReport.BlameZeroFlag(_report);
        ModuleId module = _report[0] == 0 ? OwnerOf(token ^ echo) : CpuReport.ModuleOf(_report);
        foreach (Fault fault in _faults)
        {
            Fault = fault.Module == module ? fault : Fault;
        }

        return Fault.SetFromKernel(_report, token, echo);
    }
}
