using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Boots unmodified firmware from reset, and again after each reset, and collects its output and failures.
/// Pass time with this class's methods, not the board's. <see cref="Stm32F4.Snapshot"/> includes the run.
/// </summary>
public sealed class FirmwareRun : DeviceRun
{
    private readonly DebugLink[] _links;
    private readonly DebugLink? _debugPort;
    private readonly ThreadStall _stall;
    private readonly Standstill _standstill;
    private Fault? _expiry;
    private int _linesAtReset;
    private bool _reportedFault, _reportedLockUp, _reportedDma, _reportedClock, _runtimeWasReady, _wasGuarded, _buttonWasHeld;

    /// <summary>Loads an image into the board's flash. It boots when time first passes.</summary>
    /// <exception cref="InputException">The image does not fit the board, or has no vector table.</exception>
    public FirmwareRun(Stm32F4 board, MemoryImage image)
    {
        Board = board;
        BoardDescription description = board.Description;
        board.Flash.Load(image);
        if (board.Read32(description.Flash.Start + 4) == uint.MaxValue)
        {
            throw new InputException(
                $"The image has no vector table at 0x{description.Flash.Start:X8}, so it cannot boot. "
                + "Give every part of the firmware, nanoBooter included.");
        }

        _links = [.. board.Usarts.Select(uart => board.Track(new DebugLink(board, uart, isDebugPort: uart.Name == description.DebugUart)))];
        _debugPort = Array.Find(_links, link => link.Uart.Name == description.DebugUart);
        IsNanoClr = board.Flash.Contains(LineRecognizer.RuntimeBanner);
        ExpectsTests = board.Flash.Contains(LauncherResult.AssemblyName);
        (_stall, Watch) = (board.Track(new ThreadStall(board.Core)), new(board));
        _standstill = new(board, Lines);
        foreach (DebugLink link in _links)
        {
            link.LineEnded += text => OnLine(link, text);
            link.RuntimeRestarted += () => (RuntimeIsReady, IsDone) = (false, false);
        }

        Watch.Failed += OnRecorded;
        Watch.Outputs.Broken += message => Fail(FailureCause.UnsafeOutput, message);
        board.WasReset += OnReset;
        board.DmaFailed += OnDmaFailed;
        board.Track(this);

        // nanoBooter looks at the button.
        board.Gpio.Drive(description.Button, ButtonRestsHigh(description));
    }

    /// <param name="simulatesRuntime">The image holds no nanoCLR, but something else starts and prints as it does.</param>
    internal FirmwareRun(Stm32F4 board, MemoryImage image, bool simulatesRuntime)
        : this(board, image) => IsNanoClr |= simulatesRuntime;

    /// <summary>The board that the firmware runs on.</summary>
    public Stm32F4 Board { get; }

    /// <inheritdoc/>
    public override TimeSpan Now => Board.Now;

    /// <summary>The firmware is a nanoCLR with debug output.</summary>
    public bool IsNanoClr { get; }

    /// <summary>The self-test as the chip shows it.</summary>
    public SelfTestWatch Watch { get; }

    /// <summary>nanoCLR has not got to the application yet, or the supervisor is in its start-up test.</summary>
    public bool IsStarting => (HearsRuntime && !RuntimeIsReady) || Watch.IsStarting;

    /// <summary>What does not fail the run, and has not been said in one of its failures.</summary>
    internal IEnumerable<RunWarning> Warnings =>
        (Failures.Any(failure => IsStandstill(failure.Cause)) ? [] : _standstill.Doubts())
            .Prepend(ChipDiagnosis.Pll(Board))
            .OfType<RunWarning>();

    private protected override SelfTestState DeviceState =>
        Watch.State == SelfTestState.Running && (Board.Rcc.SystemClockIsDead || (IsDone && !Watch.IsSupervised))
            ? SelfTestState.NotRun
            : Watch.State;

    /// <summary>Whether nanoCLR's progress can be followed in its output.</summary>
    private bool HearsRuntime => IsNanoClr && _debugPort is { IsPassive: false };

    /// <summary>
    /// Another host has the port, and the deployment area is erased. nanoff restarts the runtime in that state, before it writes.
    /// </summary>
    private bool AwaitsDeploy => IsNanoClr && _debugPort is { IsPassive: true }
        && new FlashLayout(Board.Description).Deployment is MemoryRegion area && Board.Flash.Block.Word(area.Start) == uint.MaxValue;

    private string ButtonWasHeld =>
        $"nanoBooter did not start nanoCLR, because the user button, {Board.Description.Button}, was held at reset.";

    private bool HangIsDue => Board.ApplicationHangs && (RuntimeIsReady || !HearsRuntime);

    private TimeSpan? NextPing
    {
        get
        {
            TimeSpan? next = null;
            foreach (DebugLink link in _links)
            {
                next = next is null || link.NextPing < next ? link.NextPing : next;
            }

            return next;
        }
    }

    /// <summary>At rest the user button is high on a Nucleo-64, known by its debug UART, and low on other boards.</summary>
    public static bool ButtonRestsHigh(BoardDescription board) => board.DebugUart == "USART2";

    /// <summary>
    /// Runs for a time, or until a condition holds. That is tested after each line, failure, exception and <see cref="CortexM4.Yield"/>.
    /// </summary>
    /// <returns>Whether the condition ended the run.</returns>
    public bool Run(TimeSpan duration, Func<bool>? until = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        lock (Board.Gate)
        {
            long end = Board.Time.After(duration);
            bool met;
            do
            {
                TimeSpan? ping = NextPing;
                met = false;
                Board.Run(ping is TimeSpan time ? Math.Min(end, Timeline.FromTimeSpan(time)) : end, () =>
                {
                    Observe();
                    met = until?.Invoke() == true;
                    return met || NextPing != ping;
                });
            }
            while (!met && Board.Time.Now < end);
            return met;
        }
    }

    /// <summary>Runs until a new line matches, and returns it. Null: none did within the time.</summary>
    public DebugLine? RunToLine(Func<string, bool> matches, TimeSpan limit)
    {
        int next = Lines.Count;
        bool found = Run(limit, () =>
        {
            while (next < Lines.Count && !matches(Lines[next].Text))
            {
                next++;
            }

            return next < Lines.Count;
        });
        return found ? Lines[next] : null;
    }

    /// <summary>Ends the run: takes any unfinished line, and adds the failures that consist of something not having happened.</summary>
    public void Finish()
    {
        Array.ForEach(_links, link => link.Flush());
        ReportExpiry();
        Watch.Record.Flush();
        if (!_standstill.Resets.IsLooping)
        {
            ReportPolling();
        }

        ReportStoppedClock(runEnds: true);
        if (HangIsDue)
        {
            Fail(FailureCause.Hang, "The application still hangs: nothing has reset it.");
        }

        if (Failures.Count == 0 && _standstill.Find(IsDone) is var (cause, message))
        {
            Fail(cause, message);
        }

        if (Failures.Count == 0 && HearsRuntime && !_runtimeWasReady && SelfTest == SelfTestState.NotRun)
        {
            const string TooShort = "nanoCLR did not start the application in this time. After power-on it needs up to 3 seconds.";
            Fail(FailureCause.NotStarted, _buttonWasHeld ? ButtonWasHeld : TooShort);
        }

        if (AwaitsDeploy)
        {
            Fail(FailureCause.NotStarted, "There is no application: the deployment area is erased.");
        }

        FinishTests(runtimeSaysDone: IsNanoClr);
        FinishSelfTest();
    }

    /// <summary>Leaves the debug UART to another host, and only listens to it. Null if the board's debug port is no UART.</summary>
    internal Usart? ShareDebugPort()
    {
        _debugPort?.IsPassive = true;
        ExpectsTests = false;
        return _debugPort?.Uart;
    }

    /// <summary>A fault is being injected, which strikes at a time.</summary>
    internal void NoteFault(TimeSpan at)
    {
        ResetLoopWatch resets = _standstill.Resets;
        resets.FirstFaultAt = Board.HasFaults && resets.FirstFaultAt < at ? resets.FirstFaultAt : at;
    }

    /// <summary>Notes what has befallen the core. Whoever passes time without <see cref="Run"/> calls this at each stop.</summary>
    internal void ObserveCore()
    {
        _wasGuarded = Board.Core.State == CoreState.Standby ? _wasGuarded : Watch.IsGuarded;
        ReportStoppedClock(runEnds: false);
        Watch.Outputs.Look();
        _standstill.Halts.Look();

        // nanoBooter looks at the button once its clocks have started. It prints nothing.
        if (Lines.Count == _linesAtReset && (IsNanoClr || _debugPort is { SpeaksProtocol: true }))
        {
            _buttonWasHeld |= Board.Gpio.IsHigh(Board.Description.Button) != ButtonRestsHigh(Board.Description);
        }

        if (Board.Core.Fault is CoreFault fault && !_reportedFault)
        {
            _reportedFault = true;
            Fail(FailureCause.Fault, $"The core took a fault: {fault}.");
        }

        if (Board.Core.State == CoreState.LockedUp && !_reportedLockUp)
        {
            _reportedLockUp = true;
            Fail(FailureCause.LockUp, $"The core locked up at PC 0x{Board.Core.Registers[CoreRegister.Pc]:X8}.");
        }
    }

    private static bool IsStandstill(FailureCause cause) =>
        cause is FailureCause.LockUp or FailureCause.ResetLoop or FailureCause.StuckOnUnmodelled or FailureCause.MissingCrystal;

    private void Observe()
    {
        // No earlier than this, so that a fault in the vector table counts.
        if (Board.Core.State == CoreState.Held && Board.Supply.IsOn)
        {
            Board.Core.Boot();
        }

        bool holdsRuntime = false, booterAnswered = false;
        long inputs = Board.Inputs;
        foreach (DebugLink link in _links)
        {
            link.Update();
            holdsRuntime |= link.HoldsRuntime;
            booterAnswered |= link.BooterAnswered && !link.IsPassive;
        }

        // The links' own pings are nothing that the firmware could take for a reason to reset.
        Board.Inputs = inputs;
        _stall.Update(wanted: (IsNanoClr && holdsRuntime) || HangIsDue, atCall: !HangIsDue);
        ObserveCore();
        if (booterAnswered && !Has(FailureCause.NotStarted))
        {
            const string Missing = "nanoBooter did not start nanoCLR, which is missing or damaged.";
            Fail(FailureCause.NotStarted, _buttonWasHeld ? ButtonWasHeld : Missing);
        }
    }

    private void OnLine(DebugLink link, string text)
    {
        var line = new DebugLine(Now, TerminalCodes.WithoutColours(text)) { Port = link == _debugPort ? null : link.Uart.Name };
        if (line.Text.Length == 0)
        {
            return;
        }

        if (link == _debugPort || link.SpeaksProtocol)
        {
            AddRuntimeLine(line, loading: IsNanoClr && !RuntimeIsReady && !AwaitsDeploy);
        }
        else
        {
            AddLine(line);
        }

        _runtimeWasReady |= RuntimeIsReady;
        Board.Core.Yield();
    }

    private void OnRecorded(Fault fault)
    {
        // The guard records an expiry just before its reset. That reset is the failure, and the record says why.
        if (fault.Reason == FaultReason.WatchdogExpired)
        {
            _expiry = fault;
        }
        else
        {
            AddRecorded(fault);
            Board.Core.Yield();
        }
    }

    private void ReportExpiry()
    {
        if (_expiry is not null)
        {
            AddRecorded(_expiry);
            _expiry = null;
        }
    }

    private void OnReset(BoardReset reset)
    {
        Array.ForEach(_links, link => link.Disconnect());
        if (reset.ByWatchdog && !IsOnPurpose(reset))
        {
            ReportPolling();
            if (_standstill.CrystalWait() is string waiting)
            {
                Fail(FailureCause.MissingCrystal, waiting);
            }

            string watchdog = reset.Cause == ResetCause.WindowWatchdog ? "window" : "independent";
            Fail(FailureCause.WatchdogReset, $"The {watchdog} watchdog reset the chip at PC 0x{reset.Pc:X8}.");
        }

        ReportExpiry();
        Watch.Record.Flush();
        _standstill.Resets.OnReset(isOwn: reset.Cause is ResetCause.Software or ResetCause.WindowWatchdog);
        (_linesAtReset, _buttonWasHeld) = (Lines.Count, false);

        // A hang is a state of the software, so a reset ends it.
        Board.ApplicationHangs &= !HangIsDue;
        (_reportedFault, _reportedLockUp, _reportedDma, RuntimeIsReady) = (false, false, false, false);
        IsDone &= ExpectsTests;
    }

    private void OnDmaFailed(DmaError error)
    {
        if (error.InCcm && !_reportedDma)
        {
            _reportedDma = true;
            Fail(FailureCause.DmaToCcm, ChipDiagnosis.DmaToCcm(error));
            Board.Core.Yield();
        }
    }

    private void ReportStoppedClock(bool runEnds)
    {
        bool isStopped = StoppedClock.IsFailure(Board, runEnds);
        if (isStopped && !_reportedClock)
        {
            Fail(FailureCause.ClockStopped, StoppedClock.Message);
        }

        _reportedClock = isStopped;
    }

    private void ReportPolling()
    {
        if (ChipDiagnosis.Polling(Board) is string polling)
        {
            Fail(FailureCause.StuckOnUnmodelled, polling);
        }
    }

    // Nothing stops the independent watchdog, so it ends every long standby. Only a supervisor that was left running minds that.
    private bool IsOnPurpose(BoardReset reset) =>
        reset.Cause == ResetCause.WindowWatchdog ? Watch.Record.NotesWatchdogTest : reset.FromStandby && !_wasGuarded;
}
