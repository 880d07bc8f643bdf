using NfClassB.Campaign;

namespace NfClassB.Cli.Campaign;

/// <summary>The document that <c>campaign --json</c> prints.</summary>
internal static class CampaignJson
{
    public static object Of(CampaignResult result) => new
    {
        Result = result.Passed ? "passed" : "failed",
        result.Terrain.Mode,
        Board = result.Terrain.Board.Name,
        result.Settings.Seed,
        result.Settings.Full,
        SafetyTimeSeconds = result.Terrain.SafetyTime.TotalSeconds,
        Binaries = result.Terrain.Hashes.Select(binary => new { binary.Name, binary.Sha256 }),
        result.All.Injected,
        result.All.Caught,
        Jumped = result.All.Results.Count(trial => trial.Jumped),
        CutDown = result.All.Results.Count(trial => trial.CutDown),
        Classes = result.All.Classes.Select(row =>
            Row(result, row.Class.Name, row.Tally, row.Class, row.Tally.Kinds.Select(kind => Row(result, kind.Name, kind.Tally)))),
        FalseAlarms = result.FalseAlarms.Count,
        FaultFree = result.FaultFree is FaultFreeRun run
            ? new { run.Steps, Seconds = run.Duration.TotalSeconds, run.RamUnchanged, run.Alarms }
            : null,
        Untestable = RegisterFaults.Untestable.Select(entry => new { entry.Bits, entry.Reason }),
        result.NotCovered,
        EveryBit = result.Settings.EveryBit is Part part
            ? new
            {
                Part = part.ToString(),
                Code = result.EveryBit.Select(row =>
                    new { row.Class.Name, row.Bits, Flipped = row.Results.Count, row.PinEscapes, row.LoadEscapes }),
                Escapes = result.PinEscapes.Select(Trial),
            }
            : null,
        Application = result.Terrain.Application is HealthyRun healthy ? Application(result, healthy) : null,
        Escapes = result.Escapes.Select(Trial),
        Replay = result.Replay is TrialResult replay ? Trial(replay) : null,
    };

    private static object Application(CampaignResult result, HealthyRun healthy) => new
    {
        Outputs = healthy.Loads.Select(load => load.ToString()),
        Rows = StandardRow.Of(result).Select(row => new
        {
            row.Number,
            row.Component,
            row.Measures,
            row.State,
            row.Trials.Injected,
            row.Trials.Caught,
            row.Trials.Escaped,
            LongestSeconds = row.Trials.Longest?.TotalSeconds,
        }),
        FailureModes = FailureMode.Of(result).Select(mode => new
        {
            mode.Part,
            Fault = mode.Mode,
            mode.Trials.Injected,
            mode.NoticedBy,
            mode.LoadsEndedOff,
            mode.Outcome,
            LongestSeconds = mode.Trials.Longest?.TotalSeconds,
        }),
        Conditions = ApplianceNotes.Checked(healthy).Select(check => new { check.Condition, check.Holds, Detail = check.Seen }),
    };

    private static object Row(
        CampaignResult result,
        string name,
        Tally tally,
        FaultClass? faultClass = null,
        IEnumerable<object>? kinds = null) => new
        {
            Name = name,
            faultClass?.Required,
            Alone = faultClass is null ? (bool?)null : faultClass.Kernel is not null,
            DeadlineSeconds = tally.SafetyTimes * result.Terrain.SafetyTime.TotalSeconds,
            tally.Injected,
            tally.Detected,
            tally.Caught,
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
        Options = result.Trial.Fault is WorldFault ? null : result.Replay,
        result.Outcome,
        Detail = result.By,
        result.Explanation,
        result.PinEscape,
        result.LoadEscape,
        Seconds = result.Time?.TotalSeconds,
    };
}
