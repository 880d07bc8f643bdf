namespace NfClassB.Campaign;

/// <summary>The figures for some trials.</summary>
internal sealed class Tally(IEnumerable<TrialResult> results)
{
    public IReadOnlyList<TrialResult> Results { get; } = [.. results];

    public int Injected => Results.Count;

    public int Escaped => this[Outcome.Escaped];

    /// <summary>Those that did not escape, the tolerated ones included.</summary>
    public int Detected => Injected - Escaped;

    /// <summary>Those that took the appliance to its safe state.</summary>
    public int Caught => this[Outcome.Reported] + this[Outcome.EndedSafe];

    /// <summary>The share that was reported. It is rounded down, so that 100% means all.</summary>
    public decimal PercentReported => Math.Floor(1_000m * this[Outcome.Reported] / Injected) / 10;

    /// <summary>The times to detection, shortest first.</summary>
    public IReadOnlyList<TimeSpan> Times => field ??= [.. Results.Select(result => result.Time).OfType<TimeSpan>().Order()];

    public TimeSpan? Median => Times.Count == 0 ? null : Times[Times.Count / 2];

    public TimeSpan? Longest => Times.Count == 0 ? null : Times[^1];

    /// <summary>The longest deadline, as <see cref="Trial.SafetyTimes"/> gives it. A test alone has none, nor has the world.</summary>
    public int? SafetyTimes => Results.Where(result => result.Trial is { Class.Kernel: null, Fault: not WorldFault })
        .Max(result => (int?)result.Trial.SafetyTimes);

    public IReadOnlyList<(FaultClass Class, Tally Tally)> Classes =>
        field ??= [.. Results.GroupBy(result => result.Trial.Class).Select(group => (group.Key, new Tally(group)))];

    public IEnumerable<(string Name, Tally Tally)> Kinds =>
        Results.GroupBy(result => result.Trial.Kind).Select(kind => (kind.Key, new Tally(kind)));

    /// <summary>What ended the trials that did not escape, commonest first.</summary>
    public IEnumerable<KeyValuePair<string, int>> Causes =>
        Results.Where(result => result.Outcome is Outcome.Reported or Outcome.EndedSafe)
            .CountBy(result => result.By)
            .OrderByDescending(cause => cause.Value);

    public int this[Outcome outcome] => Results.Count(result => result.Outcome == outcome);
}
