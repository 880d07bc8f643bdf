using System;
using System.Runtime.CompilerServices;
using System.Threading;
using NfClassB.Interop;
using NfClassB.Ram;
using NfClassB.Supervision;

namespace NfClassB;

/// <summary>
/// Runs every test at start-up, and then again within each process safety time. On a failure it makes the outputs
/// safe, records the fault and calls the handler, and it stays failed. A chip has one supervisor at a time.
/// </summary>
public sealed partial class Supervisor
{
    /// <summary>Added to the module's code for a defensive-programming error, as the manual's DEF_PROG_OFFSET is.</summary>
    public const int DefProgOffset = 128;

    // Half the safety time must cover a step, a thread that wakes this much too late, and the watchdog's tick.
    private const int LatenessMs = 100;
    private const int ShortestSafetyTimeMs = 250;
    private const int LongestSafetyTimeMs = 600000;
    private const int ReserveBytes = 6144;

    private const uint Idle = 0x1EE1D22D;
    private const uint Running = 0x4BB47887;
    private const uint Failed = 0x7227B44B;

    private readonly Board _board;
    private readonly Scheduler _scheduler;
    private readonly FailSafeHandler _handler;
    private readonly Settings _settings;
    private readonly Fault _fault = new(ModuleId.Supervisor);

    // The interpreter takes its call frames from the heap. A failure gives this up, so that it can be recorded and reported.
    private byte[] _reserve;
    private Schedule _schedule;
    private Thread _thread;
    private uint _state = Idle;
    private bool _watchdogProven;

    /// <summary>Creates a supervisor. It touches no hardware before <see cref="Start"/>.</summary>
    /// <param name="board">The board.</param>
    /// <param name="processSafetyTimeMs">The time within which every module completes a pass, and a hang ends in a reset: 250 to 600,000.</param>
    /// <param name="handler">Told of a failure.</param>
    /// <param name="stepMs">How often <see cref="Step"/> will be called. 0 chooses a 20th of the safety time, and at most 100.</param>
    /// <exception cref="ArgumentNullException">The board or the handler is null.</exception>
    /// <exception cref="ArgumentOutOfRangeException">The safety time is out of range, or half of it is less than a step and 100 ms.</exception>
    public Supervisor(Board board, int processSafetyTimeMs, FailSafeHandler handler, int stepMs = 0)
    {
        _board = board ?? throw new ArgumentNullException(nameof(board));
        _handler = handler ?? throw new ArgumentNullException(nameof(handler));
        if (processSafetyTimeMs is < ShortestSafetyTimeMs or > LongestSafetyTimeMs)
        {
            throw new ArgumentOutOfRangeException(nameof(processSafetyTimeMs), "processSafetyTimeMs must be from 250 to 600000");
        }

        if (stepMs < 0 || stepMs > (processSafetyTimeMs / 2) - LatenessMs)
        {
            throw new ArgumentOutOfRangeException(nameof(stepMs), "stepMs must be at most half the process safety time, less 100");
        }

        int defaultStepMs = processSafetyTimeMs > 2000 ? 100 : processSafetyTimeMs / 20;

        // Not read through the settings: after a constructor has run out of memory, nanoCLR garbles the next call's result.
        StepMilliseconds = stepMs != 0 ? stepMs : defaultStepMs;
        _settings = new Settings((uint)processSafetyTimeMs, (uint)StepMilliseconds) { Clock = new ClockTest(board) };
        _scheduler = new Scheduler(board);
    }

    /// <summary>The scheduler's switches, for the next <see cref="Start"/>. The two that destroy data make it fail.</summary>
    public SchedulerOptions Options { get; set; }

    /// <summary>Whether the first <see cref="Start"/> after each reset proves that the watchdog resets the chip, and so boots twice.</summary>
    public bool TestWatchdogAtStartUp { get; set; }

    /// <summary>How often to call <see cref="Step"/>.</summary>
    public int StepMilliseconds { get; }

    /// <summary>Whether the start-up test has passed, and nothing has failed or stopped since. Only then may an output go on.</summary>
    public bool IsRunning => _state == Running;

    /// <summary>What failed, or null.</summary>
    public Fault Fault { get; private set; }

    /// <summary>The <see cref="FaultRecord"/> that <see cref="Start"/> found, and that kept it from starting; or null.</summary>
    public Fault RecordedFault { get; private set; }

    /// <summary>Whether <see cref="Start"/> found that the firmware's watchdog, and not an alarm or the wake-up pin, had ended a standby.</summary>
    public bool WokeEarly { get; private set; }

    /// <summary>A new array of the modules, in the order of UM3461, 7.4. Empty until <see cref="Start"/> has got that far.</summary>
    public SupervisedModule[] Modules
    {
        get
        {
            var copy = new SupervisedModule[_schedule == null ? 0 : _schedule.Modules.Length];
            _schedule?.Modules.CopyTo(copy, 0);
            return copy;
        }
    }

    /// <summary>The measured pass time: the longest <see cref="SupervisedModule.PassMicroseconds"/>.</summary>
    public uint PassMicroseconds
    {
        get
        {
            uint longest = 0;
            for (int i = 0; _schedule != null && i < _schedule.Modules.Length; i++)
            {
                uint time = _schedule.Modules[i].PassMicroseconds;
                longest = time > longest ? time : longest;
            }

            return longest;
        }
    }

    /// <summary>What the flash test compares with.</summary>
    public FlashReference FlashReference => _scheduler.FlashReference;

    /// <summary>The bytes of flash that a pass tests.</summary>
    public uint FlashBytesTested => _schedule == null ? 0 : _schedule.Memory.FlashBytes;

    /// <summary>The bytes of RAM that the last complete pass tested.</summary>
    public uint RamBytesTested => _schedule == null ? 0 : _schedule.Memory.RamBytesTested;

    /// <summary>The bytes of RAM that it did not: those excluded, the Ethernet buffers, what DMA kept for a whole pass, and skipped probes of address lines.</summary>
    public uint RamBytesLeftOut => _schedule == null ? 0 : _schedule.Memory.RamBytesLeftOut;

    /// <summary>Sets the outputs to their safe levels, runs the start-up test and starts the watchdog.</summary>
    /// <returns>False, after the handler has run, if a test fails, a fault is on record or the safety time cannot be met.</returns>
    /// <exception cref="InvalidOperationException">The supervisor is running.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public bool Start()
    {
        if (_state == Failed)
        {
            return false;
        }

        RequireIdle();
        FaultReason reason = FaultReason.OutOfMemory;
        try
        {
            _reserve ??= new byte[ReserveBytes];
            StartUp();
        }
        catch (Exception thrown)
        {
            reason = thrown is OutOfMemoryException ? reason : FaultReason.ModuleThrew;
        }

        if (_state != Running)
        {
            _reserve = null;
            FailAfter(reason);
        }

        return _state == Running;
    }

    /// <summary>Runs the partial tests that are due, and feeds the watchdog. Call it every <see cref="StepMilliseconds"/>. It allocates nothing.</summary>
    /// <returns><see cref="IsRunning"/>.</returns>
    public bool Step()
    {
        // This frame is of the smallest size and takes no lock, so it fits wherever the caller's last call did.
        FaultReason reason = FaultReason.OutOfMemory;
        try
        {
            uint state = StepAlone();
            if (state == Running)
            {
                return true;
            }

            if (state == Idle || state == Failed)
            {
                return false;
            }
        }
        catch (OutOfMemoryException)
        {
            // This ends as a call that was skipped does.
        }
        catch (Exception)
        {
            // Only damaged state makes the library's own modules throw.
            reason = FaultReason.ModuleThrew;
        }

        try
        {
            // No call comes before the reserve is given up, not even of a getter.
            if (_state != Idle)
            {
                _reserve = null;
                FailAfter(reason);
            }
        }
        catch (Exception)
        {
            // Another thread has taken the reserve. No more feeds come, so the guard takes over.
            _state = Failed;
        }

        return false;
    }

    /// <summary>Calls <see cref="Step"/> from a thread of its own, until it returns false.</summary>
    /// <exception cref="InvalidOperationException">There is no heartbeat, so nothing would notice that the application hangs.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void StartThread()
    {
        if (_settings.Heartbeats == null)
        {
            throw new InvalidOperationException("Give the application's thread a heartbeat first, with AddHeartbeat");
        }

        _thread = new Thread(RunThread) { Priority = ThreadPriority.Highest };
        _thread.Start();
    }

    /// <summary>Sets the outputs to their safe levels and stops the watchdog, as before sleeping. <see cref="Start"/> may follow.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void Stop()
    {
        if (_state == Running)
        {
            _state = Idle;
            _schedule.Watchdog.End();
            Native.DisarmGuard();
        }
    }

    private void StartUp()
    {
        _scheduler.Options = Options;
        Fault fault = _scheduler.Init() == StlStatus.Ok ? null : _scheduler.LastFault;
        if (fault != null && fault.Reason == FaultReason.NativeMismatch)
        {
            // No native call can be made.
            Report(fault);
            return;
        }

        if (fault != null && fault.Reason == FaultReason.CpuRegister)
        {
            // The guard is compiled code, which may use the bad register.
            _settings.Outputs.Drive();
            FaultRecord.Write(fault);
            Report(fault);
            return;
        }

        if (!_settings.Outputs.Arm() || !_settings.AreIntact)
        {
            fault = Own(FaultReason.StateCorrupted);
        }

        RecordedFault = FaultRecord.Read();
        WokeEarly = FaultRecord.WokeEarly;
        fault = RecordedFault ?? fault ?? PowerOnTest.Check(_board) ?? (Timebase.IsCounting ? TimerTakenOver() : null) ?? RunSchedule();
        if (fault != null)
        {
            _reserve = null;
            Fail(UnlessHeapRanOut(fault));
            return;
        }

        _state = Running;
    }

    private Fault RunSchedule()
    {
        Timebase.Start(_board);
        _watchdogProven |= FaultRecord.NotesWatchdogTest;
        FaultRecord.Erase();
        _schedule = new Schedule(_board, _scheduler, _settings);
        Fault fault = _schedule.RunStartUp(_settings.SafetyTimeMs);
        if (fault != null || _watchdogProven || !TestWatchdogAtStartUp)
        {
            return fault ?? _schedule.Begin();
        }

        FaultRecord.NoteWatchdogTest(WokeEarly);
        return _schedule.ProveReset();
    }

    /// <returns>The state that it leaves, which a call that was skipped cannot give.</returns>
    [MethodImpl(MethodImplOptions.Synchronized)]
    private uint StepAlone()
    {
        if (_state == Running)
        {
            Fault fault = _schedule.Step();
            if (fault != null)
            {
                _reserve = null;
                Fail(UnlessTimerWasTaken(UnlessHeapRanOut(fault)));
            }
        }
        else if (_state != Idle && _state != Failed)
        {
            Fail(Own(FaultReason.StateCorrupted));
        }

        return _state;
    }

    private void RunThread()
    {
        try
        {
            Thread self = Thread.CurrentThread;
            while (_thread == self && Step())
            {
                Thread.Sleep(StepMilliseconds);
            }
        }
        catch (OutOfMemoryException)
        {
            if (_state == Running)
            {
                _reserve = null;
                FailAfter(FaultReason.OutOfMemory);
            }
        }
    }
}
