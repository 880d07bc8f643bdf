using System;
using System.Runtime.CompilerServices;
using System.Threading;
using NfClassB.Interop;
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

    private const uint ScbAircr = 0xE000ED0C;
    private const uint SystemReset = 0x05FA0004;

    // Room for the frame of a native call.
    private const int FrameBytes = 256;

    private const uint Idle = 0x1EE1D22D;
    private const uint Running = 0x4BB47887;
    private const uint Failed = 0x7227B44B;

    private readonly Board _board;
    private readonly Settings _settings;
    private readonly FailSafe _failSafe;
    private StartUp _startUp;
    private Engine _engine;
    private Thread _thread;
    private uint _state = Idle;
    private bool _watchdogProven;

    /// <summary>Creates a supervisor. It touches no hardware before <see cref="Start"/>.</summary>
    /// <param name="board">The board.</param>
    /// <param name="processSafetyTimeMs">
    /// The time within which every module completes a pass, and a hang ends in a reset: 250 to 600,000.
    /// </param>
    /// <param name="handler">Told of a failure.</param>
    /// <param name="stepMs">How often <see cref="Step"/> will be called. 0 chooses a 20th of the safety time, and at most 100.</param>
    /// <exception cref="ArgumentNullException">The board or the handler is null.</exception>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The safety time is out of range, or half of it is less than a step and 100 ms.
    /// </exception>
    public Supervisor(Board board, int processSafetyTimeMs, FailSafeHandler handler, int stepMs = 0)
    {
        _board = board ?? throw new ArgumentNullException(nameof(board));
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
        _failSafe = new FailSafe(board, _settings, handler ?? throw new ArgumentNullException(nameof(handler)));
    }

    /// <summary>The scheduler's switches, for the next <see cref="Start"/>. The two that destroy data make it fail.</summary>
    public SchedulerOptions Options { get; set; }

    /// <summary>
    /// Whether the first <see cref="Start"/> after each reset proves that the watchdog resets the chip, and so boots twice.
    /// </summary>
    public bool TestWatchdogAtStartUp { get; set; }

    /// <summary>How often to call <see cref="Step"/>.</summary>
    public int StepMilliseconds { get; }

    /// <summary>Whether the start-up test has passed, and nothing has failed or stopped since. Only then can an output go on.</summary>
    public bool IsRunning => _state == Running;

    /// <summary>
    /// Holds the safe outputs, runs the start-up test and starts the watchdog. If all is well, it then gives the outputs back.
    /// </summary>
    /// <returns>
    /// False, after the handler has run, if a test fails, a fault is on record, the safety time cannot be met or another supervisor is
    /// running.
    /// </returns>
    /// <exception cref="InvalidOperationException">The supervisor is running.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public bool Start()
    {
        if (_state == Failed)
        {
            return false;
        }

        RequireIdle();
        Fault cause = _failSafe.OutOfMemory;
        try
        {
            RunStartUp();
        }
        catch (Exception thrown)
        {
            cause = thrown is OutOfMemoryException ? cause : Fault.Error(ModuleId.Supervisor, FaultReason.ModuleThrew);
        }

        if (_state == Running)
        {
            return true;
        }

        // This does nothing unless the start-up test was cut short.
        _state = Failed;
        _failSafe.Trip(cause);
        return false;
    }

    /// <summary>
    /// Runs the partial tests that are due, and feeds the watchdog. Call it every <see cref="StepMilliseconds"/>. It allocates nothing.
    /// </summary>
    /// <returns><see cref="IsRunning"/>.</returns>
    public bool Step()
    {
        // This frame is of the smallest size and takes no lock, so it fits wherever the caller's last call did.
        try
        {
            try
            {
                // With no argument and no result, this call does no harm if nanoCLR skips it. The heap has then been compacted.
                if (_state == Running)
                {
                    Native.PlatformMakeRoom();
                }
            }
            catch (OutOfMemoryException)
            {
                // No gap fits even that call. A new array needs no frame, and makes nanoCLR compact the heap. It then leaves its room.
                _ = new byte[FrameBytes];
                Native.PlatformMakeRoom();
            }

            uint state = RunStep();
            if (state == Running)
            {
                return true;
            }

            if (state == Idle)
            {
                return false;
            }
        }
        catch (Exception)
        {
            // RunStep deals with every exception, unless there is no room on the heap to do so.
        }

        // This does nothing if the failure has been dealt with. If not, there was no room for a call on the way, and there is none for the
        // next until the reserve has gone.
        try
        {
            if (_state != Idle)
            {
                _state = Failed;
                _failSafe.Reserve = null;
                _failSafe.Trip(_failSafe.OutOfMemory);
            }
        }
        catch (Exception)
        {
            // Another thread has taken the reserve. No more feeds come, so the guard takes over.
        }

        return false;
    }

    /// <summary>Calls <see cref="Step"/> from a thread of its own. After a <see cref="Stop"/>, the next start brings that back.</summary>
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

    /// <summary>Holds the safe outputs until the next <see cref="Start"/>, and stops the watchdog, as before sleeping.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void Stop()
    {
        if (_state == Running)
        {
            _state = Idle;
            _settings.Heartbeats?.DetachAll();
            _settings.Outputs.Stop();
        }
    }

    /// <summary>
    /// Makes the module with this code give Failed or Error on the next step. What follows is a real failure, record included.
    /// </summary>
    /// <exception cref="ArgumentException">The status is another, or no module that runs has the code.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void StartArtifFailing(ModuleId module, TmStatus status)
    {
        if (status is not (TmStatus.Failed or TmStatus.Error))
        {
            throw new ArgumentException("status must be Failed or Error", nameof(status));
        }

        if (LatestEngine == null || !LatestEngine.Force(module, status))
        {
            throw new ArgumentException("module is not among those that have started", nameof(module));
        }
    }

    /// <summary>Clears the fault record and resets the chip, as a lock-out's reset button does. The start-up test then decides.</summary>
    public void ClearFaultAndReset()
    {
        // Not synchronised, since a handler that never returns keeps the lock.
        if (Fault == null)
        {
            // After a failure the outputs are safe already, and a bad register could make this call undo that.
            _state = Idle;
            Native.LatchOutputs();
        }

        _settings.Policy?.Clear();
        FaultRecord.Erase();
        Native.Write(ScbAircr, SystemReset);
    }

    private void RunStartUp()
    {
        _failSafe.KeepReserve();
        _engine = null;
        _startUp = new StartUp(_board, _settings, Options, TestWatchdogAtStartUp && !_watchdogProven);
        Fault fault = _startUp.Run();
        _watchdogProven |= _startUp.FollowsWatchdogTest;
        if (fault != null)
        {
            _state = Failed;
            _failSafe.Recorded = _startUp.RecordedFault;
            _failSafe.Trip(fault);
            return;
        }

        _engine = _startUp.Engine;
        _state = Running;
        if (_thread != null)
        {
            StartThread();
        }
    }

    /// <returns>The state that it leaves, which a call that nanoCLR has skipped cannot give.</returns>
    [MethodImpl(MethodImplOptions.Synchronized)]
    private uint RunStep()
    {
        Fault fault;
        try
        {
            fault = _state == Running ? _engine.Step() : CheckState();
        }
        catch (Exception thrown)
        {
            // Only a full heap or damaged state makes the library's own modules throw.
            fault = thrown is OutOfMemoryException ? _failSafe.OutOfMemory : Fault.Error(ModuleId.Supervisor, FaultReason.ModuleThrew);
        }

        if (fault != null)
        {
            _state = Failed;
            _failSafe.Trip(fault);
        }

        return _state;
    }

    private Fault CheckState() =>
        _state is Idle or Failed ? null : Fault.Error(ModuleId.Supervisor, FaultReason.StateCorrupted, Site.SupervisorState);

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
                _state = Failed;
                _failSafe.Reserve = null;
                _failSafe.Trip(_failSafe.OutOfMemory);
            }
        }
    }
}
