using NfClassB.Campaign;

namespace NfClassB.Cli.Campaign;

/// <summary>The document that <c>campaign --json</c> prints.</summary>
internal static class CampaignJson
{
    public static object Of(CampaignResult result) => new
    {
        Result = result.Passed ? "passed" : "failed",
        Mode = result.Terrain.IsFirmware ? "firmware" : "hosted",
        Board = result.Terrain.Board.Name,
        result.Settings.Seed,
        result.Settings.Full,
        SafetyTimeSeconds = result.Terrain.SafetyTime.TotalSeconds,
        Binaries = result.Terrain.Hashes.Select(binary => new { binary.Name, binary.Sha256 }),
        result.All.Injected,
        Jumped = result.All.Results.Count(trial => trial.Jumped),
        Classes = result.Classes.Select(row => Row(row.Class.Name, row.Tally, row.Class.Required, row.Tally.Kinds.Select(kind => Row(kind.Name, kind.Tally)))),
        FalseAlarms = result.FalseAlarms.Count,
        FaultFree = result.FaultFree is FaultFreeRun run ? new { run.Steps, Seconds = run.Duration.TotalSeconds, run.RamUnchanged, run.Alarms } : null,
        Untestable = RegisterFaults.Untestable.Select(entry => new { entry.Bits, entry.Reason }),
        Escapes = result.Escapes.Select(Trial),
        Replay = result.Classes is [(FaultClass only, { Results: [TrialResult replay] })] && only == FaultClass.Replay ? Trial(replay) : null,
    };

    private static object Row(string name, Tally tally, bool? required = null, IEnumerable<object>? kinds = null) => new
    {
        Name = name,
        Required = required,
        tally.Injected,
        tally.Detected,
        tally.Escaped,
        Reported = tally[Outcome.Reported],
        EndedSafe = tally[Outcome.EndedSafe],
        Tolerated = tally[Outcome.Tolerated],
        MedianSeconds = tally.Median?.TotalSeconds,
        LongestSeconds = tally.Longest?.TotalSeconds,
        Kinds = kinds,
    };

    private static object Trial(TrialResult result) => new
    {
        Class = result.Trial.Class.Name,
        result.Trial.Kind,
        Faults = result.Trial.Faults.Select(fault => fault.ToString()),
        result.Outcome,
        Detail = result.By,
        Seconds = result.Time?.TotalSeconds,
    };
}
