namespace NfClassB;

/// <summary>The scheduler's own, checked copy of an <see cref="ArtifFailingConfig"/>.</summary>
internal sealed class ForcedStatuses
{
    // Both in the order of ModuleId, from CpuTM1L.
    private readonly TmStatus[] _statuses;
    private readonly Fault[] _faults;

    public ForcedStatuses(ArtifFailingConfig config)
    {
        _statuses = new[] { config.CpuTM1LStatus, config.CpuTM7Status, config.CpuTMCBStatus, config.FlashTmStatus, config.RamTmStatus };
        _faults = new Fault[_statuses.Length];
        for (int i = 0; i < _faults.Length; i++)
        {
            _faults[i] = new Fault(ModuleId.CpuTM1L + i);
            _faults[i].Set(_statuses[i], FaultReason.Artificial, 0, 0, 0);
        }
    }

    /// <summary>Whether all five are statuses. No small corruption turns one status into another.</summary>
    public bool AreValid
    {
        get
        {
            foreach (TmStatus status in _statuses)
            {
                if (status is not (TmStatus.Passed or TmStatus.PartialPassed or TmStatus.Failed or TmStatus.NotTested or TmStatus.Error))
                {
                    return false;
                }
            }

            return true;
        }
    }

    public TmStatus StatusOf(ModuleId module) => _statuses[module - ModuleId.CpuTM1L];

    public Fault FaultOf(ModuleId module) => _faults[module - ModuleId.CpuTM1L];
}
