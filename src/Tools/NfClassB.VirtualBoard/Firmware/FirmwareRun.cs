using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Boots unmodified firmware from reset, and again after each reset, and collects its debug output and failures.
/// Pass time with this class's methods, not the board's. <see cref="Stm32F4.Snapshot"/> includes the run.
/// </summary>
public sealed class FirmwareRun
{
    // The supervisor leaves this in the backup registers before it lets the watchdog reset the chip on purpose.
    private const uint FaultRecordHead = 0x40002888, WatchdogTestNote = 0xCB010309;

    private readonly DebugLink _link;
    private readonly ThreadStall _stall;
    private readonly List<DebugLine> _lines = [];
    private readonly List<FirmwareFailure> _failures = [];
    private CoreFault? _reportedFault;
    private bool _reportedLockUp, _runtimeReady, _runtimeWasReady;

    /// <exception cref="InputException">The image does not fit the board, or has no vector table.</exception>
    public FirmwareRun(Stm32F4 board, MemoryImage image)
    {
        Board = board;
        BoardDescription description = board.Description;
        board.Flash.Load(image);
        if (board.Read32(description.Flash.Start + 4) == uint.MaxValue)
        {
            throw new InputException($"The image has no vector table at 0x{description.Flash.Start:X8}, so it cannot boot. Give every part of the firmware, nanoBooter included.");
        }

        Usart uart = board.Usarts.FirstOrDefault(usart => usart.Name == description.DebugUart)
            ?? throw new InputException($"The virtual board has no {description.DebugUart}. It has {string.Join(", ", board.Usarts.Select(usart => usart.Name))}.");
        IsNanoClr = board.Flash.Contains(LineRecognizer.RuntimeBanner);
        ExpectsTests = board.Flash.Contains(LauncherResult.AssemblyName);
        (_link, _stall) = (board.Track(new DebugLink(board, uart)), board.Track(new ThreadStall(board.Core)));
        _link.LineEnded += OnLine;
        board.WasReset += OnReset;
        board.Track(this);

        // nanoBooter looks at the button. At rest it is high on a Nucleo-64, known by its debug UART, and low on other boards.
        board.Gpio.Drive(description.Button, high: description.DebugUart == "USART2");
    }

    public event Action<DebugLine>? LineReceived;

    public event Action<FirmwareFailure>? Failed;

    public Stm32F4 Board { get; }

    /// <summary>The firmware is a nanoCLR with debug output.</summary>
    public bool IsNanoClr { get; }

    /// <summary>The run fails unless unit tests run to their end. It is set if the launcher is deployed, or prints a result.</summary>
    public bool ExpectsTests { get; set; }

    /// <summary>The application has ended.</summary>
    public bool IsDone { get; private set; }

    /// <summary>What the unit-test launcher has reported.</summary>
    public IEnumerable<LauncherResult> Tests => _lines.Select(line => LauncherResult.Parse(line.Text)).OfType<LauncherResult>();

    public IReadOnlyList<DebugLine> Lines => _lines;

    /// <summary>Oldest first. The run goes on after a failure, so that what follows it can be seen.</summary>
    public IReadOnlyList<FirmwareFailure> Failures => _failures;

    private bool HangIsDue => Board.ApplicationHangs && (_runtimeReady || !IsNanoClr);

    /// <summary>Runs for a time, or until a condition holds. That is tested after each line, failure, exception and <see cref="CortexM4.Yield"/>.</summary>
    /// <returns>Whether the condition ended the run.</returns>
    public bool Run(TimeSpan duration, Func<bool>? until = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        lock (Board.Gate)
        {
            long end = Board.Time.Now + Timeline.FromTimeSpan(duration);
            bool met;
            do
            {
                TimeSpan? ping = _link.NextPing;
                met = false;
                Board.Run(ping is TimeSpan time ? Math.Min(end, Timeline.FromTimeSpan(time)) : end, () =>
                {
                    Observe();
                    met = until?.Invoke() == true;
                    return met || _link.NextPing != ping;
                });
            }
            while (!met && Board.Time.Now < end);
            return met;
        }
    }

    /// <summary>Runs until a new line matches, and returns it. Null: none did within the time.</summary>
    public DebugLine? RunToLine(Func<string, bool> matches, TimeSpan limit)
    {
        int next = _lines.Count;
        bool found = Run(limit, () =>
        {
            while (next < _lines.Count && !matches(_lines[next].Text))
            {
                next++;
            }

            return next < _lines.Count;
        });
        return found ? _lines[next] : null;
    }

    /// <summary>Ends the run: takes any unfinished line, and adds the failures that consist of something not having happened.</summary>
    public void Finish()
    {
        _link.Flush();
        if (HangIsDue)
        {
            Fail(FailureCause.Hang, "The application still hangs: nothing has reset it.");
        }

        CoreRegisters registers = Board.Core.Registers;
        if (_failures.Count == 0 && Board.Core.State == CoreState.Spinning && !registers.IsInterruptibleThread)
        {
            Fail(FailureCause.LockUp, $"The firmware has halted: it spins at PC 0x{registers[CoreRegister.Pc]:X8}, in a handler or with interrupts masked.");
        }

        if (_failures.Count == 0 && IsNanoClr && !_runtimeWasReady)
        {
            Fail(FailureCause.NotStarted, "nanoCLR did not start the application in this time. It needs about a second.");
        }

        if (ExpectsTests && Tests.All(test => test.Outcome == TestOutcome.Skipped))
        {
            Fail(FailureCause.TestsIncomplete, "No test ran. The launcher looks for [TestClass] and [TestMethod] in an assembly named NFUnitTest.");
        }
        else if (ExpectsTests && IsNanoClr && !IsDone)
        {
            Fail(FailureCause.TestsIncomplete, "The tests did not finish in this time.");
        }
    }

    private void Observe()
    {
        // No earlier than this, so that a fault in the vector table counts.
        if (Board.Core.State == CoreState.Held)
        {
            Board.Core.Boot();
        }

        _link.Update();
        _stall.Update(wanted: (IsNanoClr && _link.HoldsRuntime) || HangIsDue);

        if (Board.Core.Fault is CoreFault fault && _reportedFault is null)
        {
            _reportedFault = fault;
            Fail(FailureCause.Fault, $"The core took a fault: {fault}.");
        }

        if (Board.Core.State == CoreState.LockedUp && !_reportedLockUp)
        {
            _reportedLockUp = true;
            Fail(FailureCause.LockUp, $"The core locked up at PC 0x{Board.Core.Registers[CoreRegister.Pc]:X8}.");
        }

        if (_link.BooterAnswered && !_failures.Exists(failure => failure.Cause == FailureCause.NotStarted))
        {
            Fail(FailureCause.NotStarted, "nanoBooter did not start nanoCLR, which is missing or damaged.");
        }
    }

    private void OnLine(string text)
    {
        if (IsNanoClr && !_runtimeReady && LineRecognizer.IsLoaderStatistic(text))
        {
            return;
        }

        var line = new DebugLine(Board.Now, text);
        _lines.Add(line);
        LineReceived?.Invoke(line);
        if (LineRecognizer.FailureIn(line, _runtimeReady || !IsNanoClr) is FirmwareFailure failure)
        {
            Fail(failure);
        }

        _runtimeReady |= LineRecognizer.IsRuntimeReady(line);
        IsDone |= LineRecognizer.IsRuntimeDone(line);
        ExpectsTests |= LauncherResult.Parse(text) is not null;
        _runtimeWasReady |= _runtimeReady;
        Board.Core.Yield();
    }

    private void OnReset(BoardReset reset)
    {
        _link.Disconnect();
        if (reset.ByWatchdog && !(reset.Cause == ResetCause.WindowWatchdog && Board.Read32(FaultRecordHead) == WatchdogTestNote))
        {
            Fail(FailureCause.WatchdogReset, $"The {(reset.Cause == ResetCause.WindowWatchdog ? "window" : "independent")} watchdog reset the chip at PC 0x{reset.Pc:X8}.");
        }

        // A hang is a state of the software, so a reset ends it.
        Board.ApplicationHangs &= !HangIsDue;
        (_reportedFault, _reportedLockUp, _runtimeReady) = (null, false, false);
    }

    private void Fail(FailureCause cause, string message) => Fail(new(cause, Board.Now, message));

    private void Fail(FirmwareFailure failure)
    {
        _failures.Add(failure);
        Failed?.Invoke(failure);
    }
}
