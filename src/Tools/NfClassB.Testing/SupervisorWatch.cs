using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

internal enum SupervisorState
{
    /// <summary>Booting, in its start-up test, or stopped.</summary>
    Off,
    Running,
    Failed,
}

/// <summary>Follows the supervisor by what it does to the chip.</summary>
internal sealed class SupervisorWatch
{
    private readonly Stm32F4 _chip;
    private readonly IRunner _runner;
    private readonly FailureLog _log;
    private readonly List<(TimeSpan Time, SupervisorState State)> _history = [(TimeSpan.Zero, SupervisorState.Off)];
    private bool _wasSupervised;

    public SupervisorWatch(Stm32F4 chip, IRunner runner, FailureLog log)
    {
        (_chip, _runner, _log) = (chip, runner, log);
        SelfTestWatch device = runner.Watch;
        device.Failed += fault =>
        {
            log.AddFault(chip.Now, fault, isBeforeStart: !device.GuardIsArmed);
            if (device.Record.Fault is not null)
            {
                log.NoteSafe(chip.Now);
            }

            Update();
        };
        device.Record.Cleared += log.Recover;
        chip.WasReset += reset =>
        {
            log.NoteSafe(reset.Time);
            if (reset.BySupply)
            {
                log.ForgetEarlyFailure();
            }

            // A fault that was only printed does not outlast a reset. One on record outlasts a power cut, if a battery keeps it.
            if (device.Record.Fault is null && (reset.BySupply || (log.Current?.Fault is not null && !reset.ByWatchdog)))
            {
                log.Recover();
            }

            Update();
        };
    }

    public IReadOnlyList<(TimeSpan Time, SupervisorState State)> History => _history;

    public SupervisorState State => _history[^1].State;

    public bool HasRun => _history.Exists(change => change.State == SupervisorState.Running);

    /// <summary>When it first failed, or first stopped after it had run. Null if it has done neither.</summary>
    public TimeSpan? StoppedAt =>
        _history.FindIndex(1, change => change.State != SupervisorState.Running) is > 0 and int index ? _history[index].Time : null;

    public void Update()
    {
        _runner.Watch.Outputs.Look();
        bool supervised = _runner.IsSupervised;
        if (supervised && !_wasSupervised && _runner.Watch.Record.Fault is null)
        {
            _log.Recover();
            _log.ForgetEarlyFailure();
        }

        _wasSupervised = supervised;
        SupervisorState state = _log.Current is not null ? SupervisorState.Failed
            : supervised ? SupervisorState.Running
            : SupervisorState.Off;
        if (state != State)
        {
            _history.Add((_chip.Now, state));
        }
    }
}
