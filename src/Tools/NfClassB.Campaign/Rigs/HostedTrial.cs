using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Campaign;

/// <summary>Runs one trial on the hosted appliance, and judges it by the relay's pin.</summary>
internal sealed class HostedTrial
{
    private readonly HostedBoard _hosted;
    private readonly Recording _recording;
    private readonly Trial _trial;
    private readonly FaultSpec[] _faults;
    private readonly TimeSpan _deadline;
    private Appliance _appliance;
    private bool _jumped;

    public HostedTrial(HostedBoard hosted, Recording recording, Trial trial)
    {
        (_hosted, _recording, _trial, _appliance) = (hosted, recording, trial, recording.Appliance);
        _faults = [.. trial.Faults.Select(fault => fault is HostedFault { FollowsStart: true } ? fault with { At = Later(fault.At, recording.Running) } : fault)];
        _deadline = Later(_faults[^1].At, recording.Running) + (Appliance.SafetyTime * Expectation.Passes(_faults[^1]));
    }

    private Stm32F4 Chip => _hosted.Chip;

    /// <summary>The relay is off, and the appliance has stopped, so that nothing will switch it on again.</summary>
    private bool IsSafe => _appliance.Alarm is not null && !Chip.Gpio.IsHigh(Appliance.Relay);

    /// <param name="targets">The addresses whose test would show the fault. With null, every turn of the loop is run.</param>
    public TrialResult Run(uint[]? targets)
    {
        TrialResult result = _trial.Fault is StateFlip or CallFault ? RunAudited() : targets is null ? RunEveryTurn() : RunJumping(targets);
        return result with { Jumped = _jumped };
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private TrialResult RunEveryTurn()
    {
        Begin();
        RunUntil(_deadline);
        return Judge();
    }

    private TrialResult RunJumping(uint[] targets)
    {
        int next = _recording.IndexAt(_faults[0].At);
        for (int turn = next; _recording[turn].Start <= _deadline; turn++)
        {
            if (targets.Any(_recording[turn].Tests))
            {
                _jumped |= turn != next;
                next = turn + 1;
                _recording.Restore(turn);
                Inject();
                _appliance.Turn();
                if (_appliance.Alarm is not null)
                {
                    RunUntil(_deadline);
                    return Judge();
                }
            }
        }

        _jumped = true;
        return new(_trial, Outcome.Escaped, "no alarm");
    }

    /// <summary>A fault in state or calls need raise no alarm. But then every test must still run, in order and in time.</summary>
    private TrialResult RunAudited()
    {
        // Asking the recording may move the board, so that comes first.
        (IReadOnlyList<Work> pass, IReadOnlyList<(Work, Work)> successions) = (_recording.Pass, _recording.Successions);
        TimeSpan audit = Later(_faults[0].At, _recording.Running) + Appliance.SafetyTime;
        Work[] before = [.. _recording.DoneBefore(_recording[_recording.IndexAt(_faults[0].At)].Start)];
        using var ledger = new Ledger(_hosted.Host);
        Begin();
        if (_faults[0].At < _recording.Running)
        {
            // The start-up test has an order of its own.
            ledger.Done.Clear();
        }

        RunUntil(audit);
        if (Judge(audit) is { Outcome: not Outcome.Escaped } caught)
        {
            return caught;
        }

        string? omission = pass.Except(ledger.Done).Select(work => $"{work} was not tested in time").FirstOrDefault()
            ?? Ledger.Successions([.. before, .. ledger.Done]).Except(successions).Select(step => $"{step.Item2} came after {step.Item1}").FirstOrDefault();
        if (omission is not null)
        {
            return new(_trial, Outcome.Escaped, $"the relay stayed on, though {omission}");
        }

        RunUntil(_deadline);
        TrialResult result = Judge();
        return _faults.Length == 1 && _appliance.Alarm is null ? new(_trial, Outcome.Tolerated, "no alarm, and every test still ran")
            : result.Outcome == Outcome.Escaped || _faults.Length == 1 ? result
            : new(_trial, Outcome.Tolerated, $"the real fault was caught by {result.By}");
    }

    private void Begin()
    {
        if (_faults[0].At >= _recording.Running)
        {
            _recording.Restore(_recording.IndexAt(_faults[0].At));
            Inject();
            return;
        }

        // No watchdog ends a start that goes on for ever. The relay is not on yet, so that is safe.
        void GiveUp()
        {
            if (Chip.Now > _recording.Running + Appliance.SafetyTime)
            {
                throw new TimeoutException("The start-up test did not end.");
            }
        }

        _appliance = _recording.PowerOn();
        Inject();
        Chip.Core.HostedCallStarting += GiveUp;
        _appliance.Start();
        Chip.Core.HostedCallStarting -= GiveUp;
    }

    private void Inject() => Array.ForEach(_faults, fault => Chip.Inject(fault is HostedFault hosted ? hosted.AimedAt(_appliance) : fault));

    private void RunUntil(TimeSpan time)
    {
        while (!IsSafe && Chip.Now < time)
        {
            _appliance.Turn();
        }
    }

    private TrialResult Judge(TimeSpan? deadline = null)
    {
        PinChange? off = Chip.Gpio.History.LastOrDefault(change => change.Pin == Appliance.Relay);
        if (!IsSafe || off?.Time > (deadline ?? _deadline))
        {
            return new(_trial, Outcome.Escaped, _appliance.Alarm is null ? "no alarm" : $"the relay was still on at the deadline, after: {_appliance.Alarm}");
        }

        TimeSpan? time = off?.Time - _faults[0].At;
        if (_appliance.Report is not Fault report)
        {
            return new(_trial, Outcome.EndedSafe, _hosted.Host.Abort is { Kind: KernelAbort.Reset } ? Expectation.Describe(Chip.Resets[^1]) : "the core or the loop stopped, with the relay off", time);
        }

        // When a changed configuration is noticed depends on a count of edits that all threads share, so that gives no time.
        string module = report.ToString().Split(' ').First(pair => pair.StartsWith("module=", StringComparison.Ordinal))["module=".Length..];
        return new(
            _trial,
            Expectation.IsRightReport(_trial.Fault, module, report.Status != TmStatus.Failed) ? Outcome.Reported : Outcome.EndedSafe,
            $"{module}: {report.Reason}",
            report.Reason == FaultReason.ConfigChanged ? null : time);
    }
}
