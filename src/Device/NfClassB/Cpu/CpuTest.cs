using NfClassB.Interop;

namespace NfClassB.Cpu;

/// <summary>One of the manual's register tests: TM1L, TM7 or TMCB. A failure latches until <see cref="Init"/>.</summary>
internal sealed class CpuTest : ITestModule
{
    private const uint Configured = 0x3C5AA5C3;
    private const uint Latched = ~Configured;

    private readonly uint[] _report = new uint[Abi.ReportWords];
    private readonly ModuleId _module;
    private readonly uint _notModule;
    private uint _state = Configured;
    private uint _token;

    public CpuTest(ModuleId module)
    {
        _module = module;
        _notModule = ~(uint)module;
        Fault = new Fault(module);
    }

    public Fault Fault { get; }

    public void Init() => _state = Configured;

    public TmStatus Run()
    {
        // Invariant: the module is kept twice, so that a flipped bit cannot run one test in another's name.
        if (_state != Configured || (uint)_module != ~_notModule)
        {
            return _state == Latched ? TmStatus.Failed : Fault.SetError(FaultReason.StateCorrupted);
        }

        uint token = _token += Abi.TokenStep;
        uint difference = _module switch
        {
            ModuleId.CpuTM1L => Native.TestRegisters(token, _report) ^ Abi.SignatureRegisters,
            ModuleId.CpuTM7 => Native.TestStackPointers(token, _report) ^ Abi.SignatureStackPointers,
            _ => Native.TestFlags(token, _report) ^ Abi.SignatureFlags,
        };
        return difference == token ? TmStatus.Passed : Explain(token, difference);
    }

    private TmStatus Explain(uint token, uint result)
    {
        // A faulty R0 garbles the result of a test that found nothing itself. TM1L names it.
        if (_report[0] == 0 && _module != ModuleId.CpuTM1L)
        {
            Native.TestRegisters(token, _report);
        }

        CpuReport.BlameZeroFlag(_report);
        if (Fault.SetFromKernel(_report, token, result) != TmStatus.Failed)
        {
            return TmStatus.Error;
        }

        _state = Latched;
        return TmStatus.Failed;
    }
}
