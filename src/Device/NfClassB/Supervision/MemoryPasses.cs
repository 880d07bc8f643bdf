namespace NfClassB.Supervision;

/// <summary>The scheduler's flash or RAM test as a module: pass after pass, each in a given number of steps.</summary>
internal sealed class MemoryPasses : ITestModule
{
    private const uint Fresh = 0x2DD2B44B;
    private const uint Configured = ~Fresh;

    private readonly Scheduler _scheduler;
    private readonly MemConfig _config;
    private readonly ModuleId _module;
    private readonly uint _notModule;
    private uint _state = Fresh;

    public MemoryPasses(Scheduler scheduler, ModuleId module, MemConfig config, uint stepsPerPass)
    {
        _scheduler = scheduler;
        _module = module;
        _notModule = ~(uint)module;
        _config = config;
        Fault = new Fault(module);

        uint sectionSize = module == ModuleId.Flash ? Flash.CrcTable.SectionSize : Ram.RamTest.SectionSize;
        uint sections = 0;
        for (MemSubset subset = config.Subset; subset != null; subset = subset.Next)
        {
            sections += ((subset.EndAddr - subset.StartAddr) / sectionSize) + 1;
            Bytes += subset.EndAddr - subset.StartAddr + 1;
        }

        config.NumSectionsAtomic = (sections / stepsPerPass) + 1;
    }

    public Fault Fault { get; }

    /// <summary>The size of all subsets.</summary>
    public uint Bytes { get; }

    /// <summary>How many of them the last complete RAM pass skipped because of DMA.</summary>
    public uint BytesSkipped { get; private set; }

    public TmStatus Run()
    {
        // Invariant: the module is kept twice, so that a flipped bit cannot test one memory in the other's name.
        if ((uint)_module != ~_notModule)
        {
            return Fault.SetError(FaultReason.StateCorrupted);
        }

        bool flash = _module == ModuleId.Flash;
        if (_state != Configured)
        {
            // Configuring again would drop the pass under way, and trust the configuration anew.
            if (_state != Fresh)
            {
                return Fault.SetError(FaultReason.StateCorrupted);
            }

            if (!Configure(flash))
            {
                return Explain(TmStatus.Error);
            }

            _state = Configured;
        }

        // A call that gives Ko sets the status to Error, so the status says it all.
        TmStatus status;
        _ = flash ? _scheduler.RunFlashTM(out status) : _scheduler.RunRamTM(out status);
        if (status != TmStatus.Passed)
        {
            return status == TmStatus.PartialPassed ? status : Explain(status);
        }

        BytesSkipped = flash ? 0 : _scheduler.RamBytesLeftOut;
        _ = flash ? _scheduler.ResetFlash(out status) : _scheduler.ResetRam(out status);
        return status == TmStatus.NotTested ? TmStatus.Passed : Explain(status);
    }

    private bool Configure(bool flash)
    {
        TmStatus status;
        _ = flash ? _scheduler.InitFlash(out _) : _scheduler.InitRam(out _);
        _ = flash ? _scheduler.ConfigureFlash(out status, _config) : _scheduler.ConfigureRam(out status, _config);
        return status == TmStatus.NotTested;
    }

    private TmStatus Explain(TmStatus status)
    {
        Fault cause = _scheduler.LastFault;
        return cause.Status == status ? Fault.Set(status, cause.Reason, cause.Address, cause.Expected, cause.Actual) : status;
    }
}
