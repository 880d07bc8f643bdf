namespace NfClassB;

/// <summary>The status that each module is forced to report during artificial failing. All five must be set.</summary>
public sealed class ArtifFailingConfig
{
    /// <summary>The status of <see cref="Scheduler.RunCpuTM1L"/>.</summary>
    public TmStatus CpuTM1LStatus { get; set; }

    /// <summary>The status of <see cref="Scheduler.RunCpuTM7"/>.</summary>
    public TmStatus CpuTM7Status { get; set; }

    /// <summary>The status of <see cref="Scheduler.RunCpuTMCB"/>.</summary>
    public TmStatus CpuTMCBStatus { get; set; }

    /// <summary>The status of every flash call.</summary>
    public TmStatus FlashTmStatus { get; set; }

    /// <summary>The status of every RAM call.</summary>
    public TmStatus RamTmStatus { get; set; }
}
