using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>
/// Holds the rule that the chip takes no safe output to its unsafe level while the supervisor is failed or stopped. It asks the guard
/// only which the outputs are. The supervisor's state comes from the record, the reset flags, the window watchdog and VTOR.
/// </summary>
/// <remarks>
/// It looks at each write to a port or change of a pin, at each record, at each hosted call, and whenever its runner says so.
/// </remarks>
internal sealed class OutputWatch
{
    private const uint RccCsr = 0x40023874, ResetFlags = 0xFE000000;

    private readonly Stm32F4 _board;
    private readonly SelfTestWatch _selfTest;
    private readonly List<DrivenPin> _unsafeBeforeStart = [];

    // Since the last reset, how the chip first took each pin low and high before Start. The outputs may not be known by then.
    private readonly DrivenPin?[] _early = new DrivenPin?[2 * PinSources.PinCount];

    // The pins that have been reported in this phase, and the ports as they last were while the supervisor was failed.
    private readonly uint[] _reported = new uint[PortDrive.Ports];
    private readonly PortDrive[] _afterFailure = new PortDrive[PortDrive.Ports];
    private TimeSpan _afterFailureAt;

    private GuardedOutputs _outputs = GuardedOutputs.None;
    private Phase _phase;

    // The guard's vector table, once it has given outputs to the application that is running now.
    private uint? _table;
    private bool _wasGuarded, _bootedWithResetFlags;

    public OutputWatch(Stm32F4 board, SelfTestWatch selfTest)
    {
        (_board, _selfTest, _bootedWithResetFlags) = (board, selfTest, HasResetFlags(board));
        board.Gpio.PortUpdated += Look;
        board.Core.HostedCallStarting += Look;
        selfTest.Record.Recorded += _ => Look();
        board.WasReset += _ => AwaitStart();
    }

    /// <summary>The rule is broken, as the message says. Raised once for each pin, until the supervisor's state changes.</summary>
    public event Action<string>? Broken;

    /// <summary>The guard has said which the safe outputs are. They may be the same as before.</summary>
    public event Action? OutputsLearned;

    private enum Phase
    {
        /// <summary>The guard can do nothing yet, even with a fault on record.</summary>
        BeforeStart,

        /// <summary>Start has held the outputs, and its watchdog is still to come.</summary>
        Starting,

        /// <summary>From the watchdog's start. The outputs are released some time into this.</summary>
        Guarded,
        Stopped,
        Failed,
    }

    /// <summary>How messages name a pin.</summary>
    public Func<Pin, string> Label { get; set; } = pin => pin.ToString();

    public Pin? PulsedPin => _outputs.PulsedPin;

    /// <summary>The guard's outputs, with the pulsed enable.</summary>
    public IEnumerable<Pin> SafePins => PinSources.AllPins.Where(pin => ((_outputs.PinsOf(pin.Port) >> pin.Bit) & 1) != 0);

    /// <summary>The first time that each safe output was taken to its unsafe level between a reset and Start.</summary>
    public IReadOnlyList<DrivenPin> UnsafeBeforeStart => _unsafeBeforeStart;

    /// <summary>The other outputs, as they last were while the supervisor was failed. The board's LEDs are no loads.</summary>
    public IReadOnlyList<DrivenPin> DrivenAfterFailure => _outputs.IsEmpty ? [] :
    [
        .. _afterFailure
            .SelectMany((drive, port) => drive.Describe(port, drive.Driven & ~_outputs.PinsOf(port), _afterFailureAt))
            .Where(driven => !_board.Description.Leds.Contains(driven.Pin)),
    ];

    public bool IsSafeWhenHigh(Pin pin) => ((_outputs.UnsafeAt(pin.Port, high: false) >> pin.Bit) & 1) != 0;

    public void Look()
    {
        // A reset and a standby let go of the ports one after another, though on the chip that is one instant.
        if (_board.Core.State is CoreState.Held or CoreState.Standby)
        {
            return;
        }

        FollowSupervisor();
        if (_phase == Phase.BeforeStart)
        {
            NoteEarlyDrives();
        }
        else if (_phase is Phase.Stopped or Phase.Failed)
        {
            CheckOutputs();
        }
    }

    private static bool HasResetFlags(Stm32F4 board) => (board.Rcc.RegisterAt(RccCsr)!.Value & ResetFlags) != 0;

    private static int EarlyIndex(Pin pin, bool high) => (2 * pin.Number) + (high ? 1 : 0);

    private void AwaitStart()
    {
        (_phase, _table, _wasGuarded, _bootedWithResetFlags) = (Phase.BeforeStart, null, false, HasResetFlags(_board));
        Array.Clear(_early);
    }

    private void FollowSupervisor()
    {
        (bool isArmed, bool isGuarded) = (_selfTest.GuardIsArmed, _selfTest.IsGuarded);
        if (!isArmed && _table is uint table && GuardedOutputs.Read(_board, table) is { IsEmpty: true })
        {
            // The runtime has ended the application, and the next one starts as it would after a reset.
            _outputs = GuardedOutputs.None;
            AwaitStart();
        }

        // Start gives the guard its outputs one by one, so the list counts once they are held, or Start has got past that.
        GuardedOutputs? offered = isArmed && !_wasGuarded ? GuardedOutputs.Read(_board, _board.Scb.VectorTable) : null;
        bool areHeld = (offered is not null || _phase == Phase.BeforeStart) && AreHeld(offered ?? _outputs);
        Phase next = NextPhase(isArmed, watchdogStarts: isGuarded && !_wasGuarded, areHeld);
        if (offered is not null && (areHeld || next != _phase))
        {
            (_outputs, _table) = (offered, offered.IsEmpty ? null : _board.Scb.VectorTable);
            WarnOfEarlyDrives();
        }

        if (next != _phase)
        {
            Array.Clear(_reported);
        }

        (_phase, _wasGuarded) = (next, isGuarded);
        if (ReferenceEquals(offered, _outputs))
        {
            OutputsLearned?.Invoke();
        }
    }

    private Phase NextPhase(bool isArmed, bool watchdogStarts, bool areHeld)
    {
        // A record from an earlier boot or from the power-on test counts once Start has met it. Start then clears the reset flags.
        bool hasStarted = _phase != Phase.BeforeStart || areHeld || (_bootedWithResetFlags && !HasResetFlags(_board));
        if (_selfTest.Record.Fault is not null && hasStarted)
        {
            return Phase.Failed;
        }

        // So clearing the record does not end a failure. Only the next start-up test does.
        return watchdogStarts ? Phase.Guarded
            : _phase == Phase.Guarded && !isArmed && !_selfTest.WatchdogIsOn ? Phase.Stopped
            : (_phase == Phase.BeforeStart && areHeld) || (_phase == Phase.Stopped && isArmed) ? Phase.Starting
            : _phase;
    }

    private bool AreHeld(GuardedOutputs outputs)
    {
        for (int port = 0; port < PortDrive.Ports; port++)
        {
            if (outputs.PinsOf(port) != 0 && PortDrive.Of(_board, port) is var drive
                && ((outputs.PinsOf(port) & ~drive.Locked) | outputs.UnsafeUnder(port, drive)) != 0)
            {
                return false;
            }
        }

        return !outputs.IsEmpty;
    }

    private void NoteEarlyDrives()
    {
        bool isNews = false;
        for (int port = 0; port < PortDrive.Ports; port++)
        {
            var drive = PortDrive.Of(_board, port);
            foreach (bool high in (ReadOnlySpan<bool>)[false, true])
            {
                for (uint pins = drive.Towards(high); pins != 0; pins &= pins - 1)
                {
                    int bit = (int)uint.TrailingZeroCount(pins);
                    ref DrivenPin? first = ref _early[EarlyIndex(new((16 * port) + bit), high)];
                    isNews |= first is null;
                    first ??= drive.Describe(port, 1u << bit, _board.Now).Single();
                }
            }
        }

        if (isNews)
        {
            WarnOfEarlyDrives();
        }
    }

    // No steady level can switch a pulsed enable's load on.
    private void WarnOfEarlyDrives()
    {
        foreach (Pin pin in SafePins)
        {
            bool high = ((_outputs.UnsafeAt(pin.Port, high: true) >> pin.Bit) & 1) != 0;
            if (_early[EarlyIndex(pin, high)] is DrivenPin early && (pin != PulsedPin || early.State == PortDrive.UnderPwm)
                && !_unsafeBeforeStart.Exists(known => known.Pin == pin))
            {
                _unsafeBeforeStart.Add(early);
            }
        }
    }

    private void CheckOutputs()
    {
        for (int port = 0; port < PortDrive.Ports; port++)
        {
            var drive = PortDrive.Of(_board, port);
            if (_phase == Phase.Failed)
            {
                (_afterFailure[port], _afterFailureAt) = (drive, _board.Now);
            }

            uint pins = _outputs.UnsafeUnder(port, drive) & ~_reported[port];
            if (pins != 0)
            {
                _reported[port] |= pins;
                Report(drive.Describe(port, pins, _board.Now));
            }
        }
    }

    private void Report(IEnumerable<DrivenPin> pins)
    {
        foreach (DrivenPin driven in pins)
        {
            string state = _phase == Phase.Failed ? "failed" : "stopped";
            Broken?.Invoke($"The safe output {Label(driven.Pin)} is {driven.State} while the supervisor is {state}.");
        }

        _board.Core.Yield();
    }
}
