using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>
/// One trial on a user's application. A thread cannot be put in a snapshot, so it boots and plays the world from power-on. It is then
/// judged by when its supervisor stopped, and by what its loads got.
/// </summary>
internal sealed class ApplicationTrial : IDisposable
{
    /// <summary>Time for the boot that follows a reset, with its start-up test, and for a load to come on again.</summary>
    public static readonly TimeSpan Restart = TimeSpan.FromSeconds(2);

    private readonly HealthyRun _healthy;
    private readonly Trial _trial;
    private readonly TestBench _bench;
    private readonly LoadLog _log;

    public ApplicationTrial(HealthyRun healthy, Trial trial)
    {
        (_healthy, _trial, _bench) = (healthy, trial, healthy.Subject.NewBench(healthy.Known));

        // The library must not need the pulsed enable for a fault that code can answer. So only for the others does it count.
        bool isBeyondCode = trial.Faults.Any(fault => fault is WorldFault { Forces: not null } or ClockStop or StuckPin);
        _log = new(_bench, healthy.Loads, isBeyondCode ? healthy.Enable : null);
        _log.Looked += () => _bench.IsCutShort = _bench.Now >= End;
    }

    private FaultSpec Fault => _trial.Fault;

    private Measures Measures => _healthy.Measures;

    /// <summary>A fault of the world need not be noticed, and may show only much later.</summary>
    private bool IsOfWorld => Fault is WorldFault or StuckPin or BitUpset or StateFlip or CallFault;

    /// <summary>By when the supervisor must have stopped. For a fault of the world, that is while the healthy run's still runs.</summary>
    private TimeSpan Deadline => IsOfWorld ? _healthy.End
        : _trial.SafetyTimes == 0 ? _healthy.Running
        : Later(Fault.At, _healthy.Running) + (Expectation.Places(Fault).Count > 0 ? Measures.MemoryTime : Measures.SafetyTime);

    /// <summary>When the supervisor failed or stopped, if that was in time.</summary>
    private TimeSpan? StoppedAt => _bench.Supervision.StoppedAt is TimeSpan time && time <= Deadline ? time : null;

    private TimeSpan End => StoppedAt is TimeSpan time
        ? Later(Later(time + Measures.SafetyTime, _trial.Faults[^1].At), _healthy.Running) + Restart
        : Deadline + (_bench.Supervision.HasRun ? TimeSpan.Zero : Restart);

    public TrialResult Run()
    {
        foreach (FaultSpec fault in _trial.Faults)
        {
            if (fault is WorldFault world)
            {
                _bench.Plant.Later(world.At, () => world.Break(_bench));
            }
            else
            {
                _bench.Inject(fault);
            }
        }

        _healthy.Subject.World.Replay(_bench);
        _bench.AdvanceToCut();
        TrialResult result = StoppedAt is TimeSpan stopped ? JudgeNoticed(stopped)
            : !_bench.Supervision.HasRun ? JudgeLoads(new(_trial, Outcome.EndedSafe, "the start-up test never ended"), Deadline)
            : IsOfWorld ? JudgeUnnoticed()
            : new(_trial, Outcome.Escaped, "no alarm");
        return result with { LoadsEndedOff = !_log.OnAfter(_bench.Now - (2 * LoadLog.Resolution)).Any() };
    }

    public void Dispose() => _bench.Dispose();

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private TrialResult JudgeNoticed(TimeSpan stopped)
    {
        TimeSpan? time = Fault.At < _healthy.Running ? null : Later(stopped, _log.LastOn) - Fault.At;
        Fault? report = _bench.Failures.Select(failure => failure.Fault).FirstOrDefault(fault => fault is not null);
        TrialResult result = report is null
            ? new(_trial, Outcome.EndedSafe, _bench.Chip.Resets.Count > 0 ? "a reset" : "the supervisor stopped, with no report", time)
            : TrialResult.Of(_trial, report, time) with { By = $"{Words.Of(report.Module)}: {report.Name ?? report.Reason.ToString()}" };
        return JudgeLoads(result with { NoticedBy = result.By }, IsOfWorld ? stopped + Measures.SafetyTime : Deadline);
    }

    /// <summary>Whatever the supervisor does next, a retry included, no load may be on from a time onwards.</summary>
    private TrialResult JudgeLoads(TrialResult result, TimeSpan offFrom) => _log.OnAfter(offFrom).ToArray() is [_, ..] on
        ? result with { Outcome = Outcome.Escaped, Time = null, By = $"after {result.By}, {Names(on)} stayed on or came back on" }
        : result;

    private TrialResult JudgeUnnoticed() => _healthy.Loads.Where(IsOnUnlikeHealthy).ToArray() is [_, ..] on
        ? new(_trial, Outcome.Escaped, $"no alarm, and {Names(on)} stayed on, unlike in the healthy run")
        : new(_trial, Outcome.Tolerated, "no alarm, and no load stayed on longer than in the healthy run");

    // A fault may shift a thermostat's cycle and do no harm. So the two runs are compared by lengths, and not instant by instant.
    private bool IsOnUnlikeHealthy(LoadPin load)
    {
        TimeSpan end = _healthy.End, margin = Measures.SafetyTime;
        if (_log[load] is not [.., Period last] || last.End < end - LoadLog.Resolution)
        {
            return false;
        }

        Period[] healthy = [.. _healthy.Log[load].Where(period => period.Start < end && period.End > _healthy.Running)];
        TimeSpan longestOn = healthy.Select(period => period.Length).DefaultIfEmpty().Max();
        TimeSpan longestPause = healthy.Zip(healthy.Skip(1), (one, next) => next.Start - one.End).DefaultIfEmpty().Max();
        bool healthyHasFinished = end - healthy.LastOrDefault().End > longestPause + margin;
        return healthyHasFinished || last.Length > longestOn + margin;
    }

    private string Names(IEnumerable<LoadPin> loads) => string.Join(" and ", loads.Select(load => _healthy.Labels[load.Pin]));
}
