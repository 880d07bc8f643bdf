namespace NfClassB.Campaign;

/// <summary>The words that the terminal and the page share.</summary>
internal static class Wording
{
    public static readonly string[] Columns =
        ["Injected", "Escaped", "Reported", "Ended safe", "Tolerated", "Share reported", "Median", "Longest"];

    /// <summary>The tables that have any rows.</summary>
    public static IEnumerable<(string Title, Tally Tally)> Tables(CampaignResult result) => new[]
    {
        ("The whole appliance", result.Required),
        ("Each test alone", result.Alone),
        ("Not covered in operation", result.Uncovered),
    }.Where(table => table.Item2.Injected > 0);

    public static string[] Figures(Tally tally) =>
    [
        $"{tally.Injected:N0}", $"{tally.Escaped:N0}", $"{tally[Outcome.Reported]:N0}", $"{tally[Outcome.EndedSafe]:N0}",
        $"{tally[Outcome.Tolerated]:N0}",
        $"{tally.PercentReported:0.#}%", Of(tally.Median), Of(tally.Longest),
    ];

    public static string Of(TimeSpan? time) => time?.TotalMilliseconds switch
    {
        null => "-",
        < 10 and double milliseconds => $"{milliseconds:0.0#} ms",
        < 10_000 and double milliseconds => $"{milliseconds:N0} ms",
        double milliseconds => $"{milliseconds / 1000:N1} s",
    };

    public static string Of(Outcome outcome) => outcome == Outcome.EndedSafe ? "Ended safe" : outcome.ToString();

    public static string Of(FaultFreeRun run) =>
        $"Without a fault: {(run.Steps is long steps ? $"{steps:N0} test steps in " : "")}"
        + $"{run.Duration.TotalSeconds:N1} simulated seconds, "
        + Count(run.Alarms.Count, "false alarm")
        + $"{run.RamUnchanged switch { true => ", RAM unchanged", false => ", RAM changed", null => "" }}.";

    public static string Subject(CampaignResult result) =>
        $"{result.Terrain.Board.Name}, {result.Terrain.Mode}, seed {result.Settings.Seed}, "
            + $"process safety time {Of(result.Terrain.SafetyTime)}"
            + (result.Settings.EveryBit is { Of: > 1 } part ? $", part {part} of every bit" : "");

    public static IEnumerable<string> NotCovered(CampaignResult result) => result.NotCovered.Select(gap => $"Not covered: {gap}");

    public static IEnumerable<string> Unmeasured(CampaignResult result) =>
        (result.Terrain.Application is null ? [] : StandardRow.Of(result)).Where(row => row.State == RowState.NoMeasure)
            .Select(row => $"No measure: row {row.Number} of table R.1, {row.Component}.");

    public static string Verdict(CampaignResult result) =>
        $"{(result.Passed ? "Passed" : "Failed")}: {Count(result.All.Injected, "fault")} injected, "
        + $"{Count(result.RequiredEscapes, "escape")} in required classes, {Count(result.FalseAlarms.Count, "false alarm")}.";

    /// <summary>Null if no trial took one.</summary>
    public static string? ShortCuts(CampaignResult result) => result.All.Results.Any(trial => trial.Jumped || trial.CutDown)
        ? $"{result.All.Results.Count(trial => trial.CutDown):N0} trials ran on a chip with less memory, and "
            + $"{result.All.Results.Count(trial => trial.Jumped):N0} jumped over the steps that do not read their fault's addresses."
        : null;

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";
}
