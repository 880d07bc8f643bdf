using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>One trial on the hosted appliance.</summary>
internal sealed class HostedTrial : TrialRun
{
    private readonly Recording _recording;
    private readonly FaultSpec[] _faults;
    private readonly TimeSpan _deadline;

    public HostedTrial(Recording recording, Trial trial)
        : base(recording.Bench, recording.Output, trial)
    {
        _recording = recording;
        _faults =
        [
            .. trial.Faults.Select(fault =>
                fault is HostedFault { FollowsStart: true } ? fault with { At = Later(fault.At, recording.Running) } : fault),
        ];
        _deadline = Later(trial.Cause.At, recording.Running) + (Appliance.SafetyTime * Expectation.SafetyTimes(trial.Cause));
    }

    private HostedRunner Runner => _recording.Runner;

    private bool StrikesBeforeStart => _faults[0].At < _recording.Running;

    protected override TrialResult Conduct()
    {
        if (Expectation.MayBeHarmless(Trial.Fault))
        {
            return RunAudited();
        }

        if (_faults.All(fault => fault.At == TimeSpan.Zero && Expectation.Lasts(fault)))
        {
            _recording.RestorePowerOn();
            return BootWithFaults();
        }

        // To record the whole board for as long as the sweep takes would cost more than it saves.
        bool jumps = Jumps.Suit(Trial.Fault, _recording.Kernels) && (_recording.IsCutDown || !Expectation.IsSwept(Trial.Fault));
        return jumps && !Trial.IsPlain && !StrikesBeforeStart ? RunJumping() : RunEveryTurn();
    }

    protected override void Linger()
    {
        if (Runner.Board.Host.Abort is not { Kind: KernelAbort.Reset or KernelAbort.Runaway })
        {
            Runner.Turn();
        }
    }

    protected override void Boot()
    {
        Linger();
        if (Runner.Board.Host.Abort is { Kind: KernelAbort.Reset })
        {
            Runner.Turn();
        }
    }

    protected override void PressButton()
    {
        Pin button = Bench.Chip.Description.Button;
        bool released = Bench.Chip.Gpio.IsHigh(button);
        Bench.Chip.Gpio.Drive(button, !released);
        Linger();
        Bench.Chip.Gpio.Drive(button, released);
    }

    private TrialResult RunEveryTurn()
    {
        Begin();
        return Finish();
    }

    private TrialResult RunJumping()
    {
        var jumps = new Jumps(_recording, Trial.Fault, kernel: null);
        foreach (Recording.Turn _ in jumps.Until(_deadline))
        {
            Inject(_faults);
            Runner.Turn();
            if (Bench.Failures.Count > 0)
            {
                return Finish() with { Jumped = jumps.Any };
            }
        }

        return Expectation.IsSwept(Trial.Fault) ? RunEveryTurn() : Escape("no alarm") with { Jumped = true };
    }

    /// <summary>
    /// Some faults need raise no alarm. But then every test must still run, on all of its memory and in time.
    /// </summary>
    private TrialResult RunAudited()
    {
        // Asking the recording may move the bench, so that comes first.
        TimeSpan struck = Later(_faults[0].At, _recording.Running);
        var audit = new Audit(_recording, StrikesBeforeStart ? _recording.Running : _recording.TurnAt(struck).Start);
        Begin();
        TimeSpan end = Later(struck, Bench.Now) + Appliance.SafetyTime;
        Work[] done;
        using (var ledger = new Ledger(Runner.Board.Host))
        {
            RunUntil(end);
            done = ledger.Take();
        }

        // A fault of a pin or its port may switch the relay off unnoticed. That is no safe state, and the real fault must still come.
        bool runsOn = Trial.Fault is BitUpset or StuckPin && !IsSafe && Bench.IsRunning;
        if (!runsOn && Judge(_faults[0].At, end) is { Outcome: not Outcome.Escaped } caught)
        {
            return Follow(caught, _faults);
        }

        if (audit.FindOmission(done, end) is string omission)
        {
            return Escape($"the relay stayed on, though {omission}");
        }

        RunUntil(_deadline);
        if (_faults.Length == 1)
        {
            return Bench.Failures.Count == 0
                ? new(Trial, Outcome.Tolerated, "no alarm, and every test still ran")
                : Judge(_faults[0].At, _deadline);
        }

        return FollowWitness(Judge(_faults[0].At, _deadline), _faults[1..]);
    }

    private void Begin()
    {
        if (!StrikesBeforeStart)
        {
            _recording.Restore(_recording.TurnAt(_faults[0].At));
            Inject(_faults);
            return;
        }

        // A fault that is aimed at the appliance's objects waits until there are some.
        _recording.RestorePowerOn();
        Inject(_faults.Where(fault => fault is not (FlowFault or HostedFault { FollowsStart: true })));
        Runner.Turn();
        if (Bench.IsRunning)
        {
            Inject(_faults.Where(fault => fault is FlowFault or HostedFault { FollowsStart: true }));
        }
    }

    private TrialResult Finish()
    {
        RunUntil(_deadline);
        return Follow(Judge(_faults[0].At, _deadline), _faults);
    }

    private void RunUntil(TimeSpan time)
    {
        while (!IsSafe && Bench.Now < time)
        {
            Runner.Turn();
        }
    }
}
