namespace NfClassB.Campaign;

/// <summary>The figures for some trials.</summary>
internal sealed class Tally(IEnumerable<TrialResult> results)
{
    public IReadOnlyList<TrialResult> Results { get; } = [.. results];

    public int Injected => Results.Count;

    public int Escaped => this[Outcome.Escaped];

    public int Detected => Injected - Escaped;

    /// <summary>Rounded down, so that 100% means no escape.</summary>
    public decimal Percent => Math.Floor(10_000m * Detected / Injected) / 100;

    /// <summary>The times to detection, shortest first.</summary>
    public IReadOnlyList<TimeSpan> Times => field ??= [.. Results.Select(result => result.Time).OfType<TimeSpan>().Order()];

    public TimeSpan? Median => Times.Count == 0 ? null : Times[Times.Count / 2];

    public TimeSpan? Longest => Times.Count == 0 ? null : Times[^1];

    public IEnumerable<(string Name, Tally Tally)> Kinds =>
        Results.GroupBy(result => result.Trial.Kind).Select(kind => (kind.Key, new Tally(kind)));

    /// <summary>What ended the trials that did not escape, commonest first.</summary>
    public IEnumerable<KeyValuePair<string, int>> Causes =>
        Results.Where(result => result.Outcome is Outcome.Reported or Outcome.EndedSafe).CountBy(result => result.By).OrderByDescending(cause => cause.Value);

    public int this[Outcome outcome] => Results.Count(result => result.Outcome == outcome);
}
