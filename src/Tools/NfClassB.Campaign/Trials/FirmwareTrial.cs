using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>What a healthy boot takes, until the appliance runs and its output is on.</summary>
internal readonly record struct BootCost(TimeSpan Time, long Instructions);

/// <summary>One trial on a user's firmware, which the bench has running.</summary>
internal class FirmwareTrial(TestBench bench, Output? output, Terrain terrain, BootCost afterPowerOn, BootCost afterReset, Trial trial)
    : TrialRun(bench, output, trial)
{
    // A boot is also given up after this many further resets.
    private const int MostResets = 2;

    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(200);

    private int _statesBefore;

    protected override bool CameOn => base.CameOn || (RestartCounts && Bench.Supervision.History.Index().Skip(_statesBefore).Any(entry =>
        entry.Item.State == SupervisorState.Running && TimeOfState(entry.Index + 1) - entry.Item.Time > EndOfStart));

    // The bench takes a supervisor for running once its watchdog does. The memory tests of Start follow, for up to this long.
    protected TimeSpan EndOfStart => terrain.SafetyTime / 2;

    /// <summary>
    /// A supervisor that starts again lets the application switch on. That is a fair retry if the fault has gone and the loads are seen to
    /// stay off.
    /// </summary>
    private bool RestartCounts => !WatchesLoad && (!WatchesOutput || Trial.Faults.Any(Expectation.Lasts));

    protected override TrialResult Conduct()
    {
        if (Trial.Faults.All(fault => fault.At == TimeSpan.Zero && Expectation.NeedsPowerOn(fault)))
        {
            Bench.PowerCycle();
            return BootWithFaults();
        }

        FaultSpec last = Trial.Cause;
        TimeSpan deadline = Later(last.At, terrain.Running) + (terrain.SafetyTime * Expectation.SafetyTimes(last));
        Inject(Trial.Faults);
        Bench.AdvanceUntil(() => IsSafe, deadline - Bench.Now);
        TrialResult result = Judge(Later(Trial.Fault.At, terrain.Running), deadline);
        if (!Expectation.MayBeHarmless(Trial.Fault) || Bench.Now < last.At)
        {
            return Follow(result, Trial.Faults);
        }

        return Trial.Faults.Count > 1 ? FollowWitness(result, Trial.Faults.Skip(1))
            : Bench.Failures.Count == 0 ? new(Trial, Outcome.Tolerated, "no alarm")
            : Follow(result, Trial.Faults);
    }

    protected override void WatchOutput()
    {
        base.WatchOutput();
        _statesBefore = Bench.Supervision.History.Count;
    }

    protected override void Linger() => Watch(new(Moment, afterReset.Instructions));

    protected override void Boot()
    {
        BootCost healthy = Bench.Chip.Resets is [.., { Cause: ResetCause.PowerOn }] ? afterPowerOn : afterReset;
        Watch(healthy with { Time = healthy.Time + EndOfStart + Moment });
    }

    protected override void PressButton()
    {
        string button = terrain.Board.Button.ToString();
        bool released = Bench.IsHigh(button);
        Bench.SetPin(button, !released);
        Linger();
        Bench.SetPin(button, released);
    }

    // In slices, since a core that has run away may give no other chance to look.
    protected void Watch(BootCost healthy, Func<bool>? isOver = null)
    {
        isOver ??= () => false;
        (TimeSpan end, long instructions, int resets) =
            (Bench.Now + healthy.Time, Bench.Chip.Core.Instructions + (MostWork * healthy.Instructions), Resets + MostResets);
        while (Bench.Now < end && Bench.Chip.Core.Instructions < instructions && Resets <= resets && !CameOn && !isOver())
        {
            Bench.AdvanceUntil(isOver, TimeSpan.FromMilliseconds(20));
        }
    }

    private TimeSpan TimeOfState(int index) => index < Bench.Supervision.History.Count ? Bench.Supervision.History[index].Time : Bench.Now;
}
