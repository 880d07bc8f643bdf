namespace NfClassB.Campaign;

/// <summary>All that the reports show.</summary>
/// <param name="Settings">What was asked for.</param>
/// <param name="Terrain">What the faults were aimed at.</param>
/// <param name="FaultFree">Null for a replay.</param>
/// <param name="All">Every trial, in the plan's order.</param>
internal sealed record CampaignResult(CampaignSettings Settings, Terrain Terrain, FaultFreeRun? FaultFree, Tally All)
{
    public IReadOnlyList<(FaultClass Class, Tally Tally)> Classes { get; } =
        [.. All.Results.GroupBy(result => result.Trial.Class).Select(group => (group.Key, new Tally(group)))];

    public IReadOnlyList<string> FalseAlarms => FaultFree?.Alarms ?? [];

    /// <summary>Those in required classes come first.</summary>
    public IEnumerable<TrialResult> Escapes =>
        All.Results.Where(result => result.Outcome == Outcome.Escaped).OrderByDescending(result => result.Trial.Class.Required);

    public int RequiredEscapes => Escapes.Count(escape => escape.Trial.Class.Required);

    public bool Passed => FalseAlarms.Count == 0 && RequiredEscapes == 0;
}
