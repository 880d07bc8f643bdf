namespace NfClassB.Campaign;

/// <summary>The words that the terminal and the page share.</summary>
internal static class Wording
{
    public static readonly string[] Columns = ["Injected", "Reported", "Ended safe", "Tolerated", "Escaped", "Coverage", "Median", "Longest"];

    public static string[] Figures(Tally tally) =>
    [
        $"{tally.Injected:N0}", .. Enum.GetValues<Outcome>().Select(outcome => $"{tally[outcome]:N0}"),
        $"{tally.Percent:0.##}%", Of(tally.Median), Of(tally.Longest),
    ];

    public static string Of(TimeSpan? time) => time?.TotalMilliseconds switch
    {
        null => "-",
        < 10 and double milliseconds => $"{milliseconds:0.0#} ms",
        double milliseconds => $"{milliseconds:N0} ms",
    };

    public static string Of(Outcome outcome) => Columns[1 + (int)outcome];

    public static string Of(FaultFreeRun run) =>
        $"Without a fault: {(run.Steps is long steps ? $"{steps:N0} test steps in " : "")}{run.Duration.TotalSeconds:N1} simulated seconds, "
        + $"{Count(run.Alarms.Count, "false alarm")}{run.RamUnchanged switch { true => ", RAM unchanged", false => ", RAM changed", null => "" }}.";

    public static string Subject(CampaignResult result) =>
        $"{result.Terrain.Board.Name}, {(result.Terrain.IsFirmware ? "firmware" : "hosted")}, seed {result.Settings.Seed}, process safety time {Of(result.Terrain.SafetyTime)}";

    public static string Verdict(CampaignResult result) =>
        $"{(result.Passed ? "Passed" : "Failed")}: {Count(result.All.Injected, "fault")} injected, "
        + $"{Count(result.RequiredEscapes, "escape")} in required classes, {Count(result.FalseAlarms.Count, "false alarm")}.";

    /// <summary>Null if no trial jumped.</summary>
    public static string? Jumps(CampaignResult result) => result.All.Results.Count(trial => trial.Jumped) is > 0 and int jumped
        ? $"{jumped:N0} trials jumped over the steps that do not test their fault's addresses; the other {result.All.Injected - jumped:N0} ran every step."
        : null;

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";
}
