using System;
using System.Collections;
using System.Runtime.CompilerServices;
using System.Threading;
using NfClassB.Interop;
using NfClassB.Supervision;

namespace NfClassB;

/// <summary>
/// Runs every test at start-up, and then again within each process safety time. On a failure it makes the outputs
/// safe, records the fault and calls the handler, and it stays failed. A chip has one supervisor at a time.
/// </summary>
public sealed class Supervisor
{
    /// <summary>Added to the module's code for a defensive-programming error, as the manual's DEF_PROG_OFFSET is.</summary>
    public const int DefProgOffset = 128;

    // Half the safety time must cover a step, a thread that wakes this much too late, and the watchdog's tick.
    private const int LatenessMs = 100;
    private const int ShortestSafetyTimeMs = 250;
    private const int LongestSafetyTimeMs = 600000;

    private const uint Idle = 0x1EE1D22D;
    private const uint Running = 0x4BB47887;
    private const uint Failed = 0x7227B44B;

    private const uint ScbAircr = 0xE000ED0C;
    private const uint SystemReset = 0x05FA0004;

    private readonly Board _board;
    private readonly Scheduler _scheduler;
    private readonly FailSafeHandler _handler;
    private readonly SafeOutputs _outputs = new();
    private readonly ArrayList _added = new();
    private readonly ArrayList _excluded = new();
    private readonly Fault _fault = new(ModuleId.Supervisor);
    private readonly int _safetyTimeMs;
    private readonly int _stepMs;
    private readonly int _seal;
    private ClockTest _clock;
    private Heartbeat _heartbeats;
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

        _safetyTimeMs = processSafetyTimeMs;
        _stepMs = stepMs != 0 ? stepMs : processSafetyTimeMs > 2000 ? 100 : processSafetyTimeMs / 20;
        _seal = ~(_safetyTimeMs + _stepMs);
        _scheduler = new Scheduler(board);
        _clock = new ClockTest(board);
    }

    /// <summary>The scheduler's switches, for the next <see cref="Start"/>. The two that destroy data make it fail.</summary>
    public SchedulerOptions Options { get; set; }

    /// <summary>Whether the first <see cref="Start"/> after each reset proves that the watchdog resets the chip, and so boots twice.</summary>
    public bool TestWatchdogAtStartUp { get; set; }

    /// <summary>How often to call <see cref="Step"/>.</summary>
    public int StepMilliseconds => _stepMs;

    /// <summary>Whether the start-up test has passed, and nothing has failed or stopped since. Only then may an output go on.</summary>
    public bool IsRunning => _state == Running;

    /// <summary>What failed, or null.</summary>
    public Fault Fault { get; private set; }

    /// <summary>The <see cref="FaultRecord"/> that <see cref="Start"/> found, and that kept it from starting; or null.</summary>
    public Fault RecordedFault { get; private set; }

    /// <summary>A new array of the modules, in the order that they run. Empty until <see cref="Start"/> has got that far.</summary>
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
    public uint FlashBytesTested => _schedule == null ? 0 : _schedule.FlashBytes;

    /// <summary>The bytes of RAM that the last complete pass tested.</summary>
    public uint RamBytesTested => _schedule == null ? 0 : _schedule.RamBytes;

    /// <summary>The bytes of RAM that it did not: those excluded, the Ethernet buffers, and what a running DMA stream could reach.</summary>
    public uint RamBytesLeftOut => _schedule == null ? 0 : _schedule.RamBytesLeftOut;

    /// <summary>Registers an output that every failure takes to its safe level. It must also be safe during a reset and the boot.</summary>
    /// <param name="pin">A System.Device.Gpio pin number.</param>
    /// <param name="safeHigh">Whether the safe level is high.</param>
    /// <exception cref="ArgumentException">There is no such pin, or it is registered already.</exception>
    /// <exception cref="InvalidOperationException">The supervisor has started. The same holds for the other set-up methods.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void AddSafeOutput(int pin, bool safeHigh = false)
    {
        RequireIdle();
        _outputs.Add(pin, safeHigh);
    }

    /// <summary>Adds a monitor or a test of your own. It runs a pass at start-up, and then at least once on each step.</summary>
    /// <exception cref="ArgumentException">The module is null, or has no <see cref="ITestModule.Fault"/> with a code from 1 to 127.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void Add(ITestModule module)
    {
        RequireIdle();
        Fault fault = (module ?? throw new ArgumentNullException(nameof(module))).Fault;
        if (fault == null || (int)fault.Module is < 1 or >= DefProgOffset)
        {
            throw new ArgumentException("module needs a Fault with a code from 1 to 127", nameof(module));
        }

        _added.Add(module);
    }

    /// <summary>Leaves a DMA buffer out of the RAM test, so that the test need not keep clear of all that its stream could reach.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="range"/> is null.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void ExcludeRam(MemoryRange range)
    {
        RequireIdle();
        _excluded.Add(range ?? throw new ArgumentNullException(nameof(range)));
    }

    /// <summary>Sets how far the system clock may be off, from 1 to 50 percent. The default is <see cref="ClockTest.DefaultTolerancePercent"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The tolerance is out of range.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void SetClockTolerance(int percent)
    {
        RequireIdle();
        _clock = new ClockTest(_board, percent);
    }

    /// <summary>Puts a thread under the watchdog. The thread that calls <see cref="Step"/> needs none.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public Heartbeat AddHeartbeat()
    {
        RequireIdle();
        return _heartbeats = new Heartbeat(_heartbeats);
    }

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
        _scheduler.Options = Options;
        Fault fault = _scheduler.Init() == StlStatus.Ok ? null : _scheduler.LastFault;
        if (fault != null && fault.Reason == FaultReason.NativeMismatch)
        {
            // No native call can be made.
            return Report(fault);
        }

        if (fault != null && fault.Reason == FaultReason.CpuRegister)
        {
            // The guard is compiled code, which may use the bad register.
            _outputs.Drive();
            FaultRecord.Write(fault);
            return Report(fault);
        }

        if (!_outputs.Arm() || _seal != ~(_safetyTimeMs + _stepMs))
        {
            fault = Corrupted();
        }

        RecordedFault = FaultRecord.Read();
        fault = RecordedFault ?? fault ?? Ram.PowerOnTest.Check(_board) ?? RunStartUp();
        if (fault != null)
        {
            return Fail(fault);
        }

        _state = Running;
        return true;
    }

    /// <summary>Feeds the watchdog and runs the partial tests that are due. Call it every <see cref="StepMilliseconds"/>. It allocates nothing.</summary>
    /// <returns><see cref="IsRunning"/>.</returns>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public bool Step()
    {
        if (_state != Running)
        {
            return _state != Idle && _state != Failed && Fail(Corrupted());
        }

        Fault fault = _schedule.Step();
        return fault == null || Fail(fault);
    }

    /// <summary>Calls <see cref="Step"/> from a thread of its own, until it returns false.</summary>
    /// <exception cref="InvalidOperationException">There is no heartbeat, so nothing would notice that the application hangs.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void StartThread()
    {
        if (_heartbeats == null)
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
            Native.DisarmGuard();
        }
    }

    /// <summary>Makes the next call of every module with this code give Failed or Error. What follows is a real failure, record included.</summary>
    /// <exception cref="ArgumentException">The status is another, or no module that runs has the code.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void StartArtifFailing(ModuleId module, TmStatus status)
    {
        if (status is not (TmStatus.Failed or TmStatus.Error))
        {
            throw new ArgumentException("status must be Failed or Error", nameof(status));
        }

        bool found = false;
        foreach (SupervisedModule supervised in Modules)
        {
            if (supervised.Module == module)
            {
                supervised.Force(status);
                found = true;
            }
        }

        if (!found)
        {
            throw new ArgumentException("module is not among those that have started", nameof(module));
        }
    }

    /// <summary>Clears the fault record and resets the chip, as a lock-out's reset button does. The start-up test then decides.</summary>
    public void ClearFaultAndReset()
    {
        // Not synchronised, since a handler that never returns keeps the lock.
        _state = Failed;
        Native.LatchOutputs();
        FaultRecord.Erase();
        Native.Write(ScbAircr, SystemReset);
    }

    private Fault RunStartUp()
    {
        Timebase.Start(_board);
        _watchdogProven |= FaultRecord.NotesWatchdogTest;
        FaultRecord.Erase();
        var watchdog = new Watchdog(_board, (uint)_safetyTimeMs / 2, _heartbeats);
        var excluded = (MemoryRange[])_excluded.ToArray(typeof(MemoryRange));
        _schedule = new Schedule(_board, _scheduler, (uint)_safetyTimeMs, (uint)_stepMs, excluded, watchdog, _clock, _added, _outputs);
        Fault fault = _schedule.RunStartUp();
        if (fault != null)
        {
            return fault;
        }

        if (TestWatchdogAtStartUp && !_watchdogProven)
        {
            return watchdog.ProveReset();
        }

        watchdog.Start();
        return _schedule.Begin();
    }

    private void RunThread()
    {
        while (_thread == Thread.CurrentThread && Step())
        {
            Thread.Sleep(_stepMs);
        }
    }

    /// <returns>False.</returns>
    private bool Fail(Fault fault)
    {
        _state = Failed;
        Native.LatchOutputs();

        // That call, or the guard's own list of outputs, may be what failed.
        _outputs.Drive();

        // A kernel that another caller ran may have latched the guard. Its record says more than the watchdog can.
        fault = fault.Reason == FaultReason.WatchdogStopped ? FaultRecord.Read() ?? fault : fault;
        FaultRecord.Write(fault);
        return Report(fault);
    }

    /// <returns>False.</returns>
    private bool Report(Fault fault)
    {
        _state = Failed;
        Fault = fault;
        try
        {
            _handler((int)fault.Module + (fault.Status == TmStatus.Failed ? 0 : DefProgOffset), fault);
        }
        catch (Exception)
        {
            // The outputs are safe already, and the caller learns of the failure from the result.
        }

        return false;
    }

    private Fault Corrupted()
    {
        _fault.SetError(FaultReason.StateCorrupted);
        return _fault;
    }

    private void RequireIdle()
    {
        if (_state != Idle)
        {
            throw new InvalidOperationException("The supervisor has started");
        }
    }
}
