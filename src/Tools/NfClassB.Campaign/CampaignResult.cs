namespace NfClassB.Campaign;

/// <summary>All that the reports show.</summary>
/// <param name="Settings">What was asked for.</param>
/// <param name="Terrain">What the faults were aimed at.</param>
/// <param name="FaultFree">Null for a replay.</param>
/// <param name="All">Every trial, in the plan's order.</param>
internal sealed record CampaignResult(CampaignSettings Settings, Terrain Terrain, FaultFreeRun? FaultFree, Tally All)
{
    /// <summary>The trials on the whole appliance, of faults that it must catch.</summary>
    public Tally Required { get; } = new(All.Results.Where(result => result.Trial.Class is { Kernel: null, Required: true }));

    /// <summary>Those of faults that it need not catch in operation.</summary>
    public Tally Uncovered { get; } = new(All.Results.Where(result => !result.Trial.Class.Required));

    /// <summary>The trials on one test alone.</summary>
    public Tally Alone { get; } = new(All.Results.Where(result => result.Trial.Class.Kernel is not null));

    public IReadOnlyList<string> FalseAlarms => FaultFree?.Alarms ?? [];

    /// <summary>The trial of <c>--fault</c>, or null.</summary>
    public TrialResult? Replay => All.Results is [TrialResult only] && only.Trial.Kind == FaultClass.Replay.Name ? only : null;

    /// <summary>Those in required classes come first.</summary>
    public IEnumerable<TrialResult> Escapes =>
        All.Results.Where(result => result.Outcome == Outcome.Escaped).OrderByDescending(result => result.Trial.Class.Required);

    public int RequiredEscapes => Escapes.Count(escape => escape.Trial.Class.Required);

    public bool Passed => FalseAlarms.Count == 0 && RequiredEscapes == 0;
}
