using System.Reflection;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>
/// Plays the runtime's part for a hosted appliance: it makes and starts one after each reset, and steps it as simulated
/// time passes. A start or a step cannot be interrupted, so a run may end that much after its time.
/// </summary>
internal sealed class HostedRunner : IRunner, IHostedApplication
{
    private static readonly TimeSpan IdlePeriod = TimeSpan.FromMilliseconds(20);
    private static readonly FieldInfo SupervisorThread = typeof(Supervisor)
        .GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .Single(field => field.FieldType == typeof(Thread));

    private readonly TestBench _bench;
    private readonly Func<HostedIo, HostedAppliance> _create;
    private readonly Action<char> _print;
    private HostedIo? _io;
    private ManagedState? _state;
    private TimeSpan _turnBegan;
    private TimeSpan? _startDeadline;
    private string _unfinishedLine = "";
    private bool _bootIsDue = true, _threadIsAlive, _faultIsNoted, _clockIsNoted;

    public HostedRunner(TestBench bench, HostedBoard board, Func<HostedIo, HostedAppliance> create)
    {
        (_bench, Board, _create, _print) = (bench, board, create, Print);
        Watch = new(Chip);
        Watch.Record.Recorded += _ => _faultIsNoted = true;
        Watch.Record.WithName = fault => Appliance is null ? fault : DeclaredNames.Name(fault, Appliance.Supervisor);
        Watch.Outputs.Broken += message => _bench.Log.AddUnsafeOutput(Chip.Now, message);
        Chip.WasReset += OnReset;
        Chip.Core.HostedCallStarting += () =>
        {
            if (Chip.Now > _startDeadline)
            {
                throw new TimeoutException($"The start did not end within {Words.Span(StartLimit)}.");
            }
        };
    }

    public HostedBoard Board { get; }

    public SelfTestWatch Watch { get; }

    // Here the supervisor can be asked, which is one step sooner than the chip shows it.
    public bool IsSupervised => Watch.IsGuarded && Appliance is { Supervisor.IsRunning: true };

    /// <summary>What device code is told of its board, from the next boot on.</summary>
    public Board Device
    {
        get => field ?? Board.Device;
        set;
    }

    /// <summary>The appliance of the latest boot, or null before the first.</summary>
    public HostedAppliance? Appliance { get; private set; }

    /// <summary>How long a start may take. No watchdog runs yet, so nothing else would end it.</summary>
    public TimeSpan StartLimit { get; set; } = TimeSpan.FromSeconds(60);

    /// <summary>Whether an exception from the appliance's code also ends the run. It is always among the failures.</summary>
    public bool Rethrows { get; set; } = true;

    /// <summary>The exception that ended this boot's thread.</summary>
    public Exception? Crash { get; private set; }

    /// <summary>When the next start or step is due.</summary>
    public TimeSpan NextTurn => BootsNow ? Chip.Now : _turnBegan + (Period / Chip.Rcc.SystemClockFactor);

    KernelImage IHostedApplication.Kernels => Board.Host.Image;

    /// <summary>The latest appliance's objects. To be read once it has started.</summary>
    public ManagedState State => _state ??= new([("", Appliance!.Supervisor), .. Appliance.Roots]);

    Action<FlowDefect?>? IHostedApplication.MisleadFlow => Appliance?.MisleadFlow;

    private Stm32F4 Chip => Board.Chip;

    // The core has no clock in Stop mode, in standby and without a supply, nor when a fault has stopped it.
    private bool IsAwake => Chip.Rcc.CoreHz > 0;

    private bool BootsNow => _bootIsDue && IsAwake;

    // The runtime times a sleep by the system clock, so a wrong clock gives itself away to nothing but the clock test.
    private TimeSpan Period =>
        Appliance is null ? IdlePeriod : Appliance.Period?.Invoke() ?? TimeSpan.FromMilliseconds(Appliance.Supervisor.StepMilliseconds);

    public bool Run(TimeSpan end, Func<bool> until)
    {
        while (!until())
        {
            if (Chip.Now >= end)
            {
                return false;
            }

            Sleep(NextTurn < end ? NextTurn : end);
            if (Chip.Now < end && !until())
            {
                Work();
            }
        }

        return true;
    }

    /// <summary>Sleeps until the next start or step is due, and runs it. A reset ends the sleep.</summary>
    public void Turn()
    {
        Sleep(NextTurn);
        Work();
    }

    /// <summary>Lets time pass with no step, until a time or a reset.</summary>
    public void Sleep(TimeSpan until)
    {
        // In slices, because the runtime feeds its own watchdog meanwhile.
        while (Chip.Now < until && !BootsNow)
        {
            if (Board.Host.Abort is null && IsAwake)
            {
                StockWatchdog.Feed(Chip);
            }

            Chip.Advance(until - Chip.Now < IdlePeriod ? until - Chip.Now : IdlePeriod);
            NoteStoppedClock(runEnds: false);
        }
    }

    /// <summary>A fault that must follow the supervisor's start boots the appliance, if that is still to come.</summary>
    public IDisposable Inject(FaultSpec fault)
    {
        if (fault is HostedFault { FollowsStart: true } && _bootIsDue)
        {
            Turn();
            if (Appliance is null && !IsAwake)
            {
                throw new InputException($"The fault '{fault}' needs an appliance that has started, and this one has no clock.");
            }
        }

        return Chip.Inject(fault is HostedFault hosted ? hosted.AimedAt(this) : fault);
    }

    public void Send(SerialLine line, byte[] bytes) => line.Incoming.AddRange(bytes);

    public Action Save()
    {
        _state = null;
        return Appliance is null ? () => { } : State.Save();
    }

    public void Finish()
    {
        Print('\n');
        NoteStoppedClock(runEnds: true);
        if (Chip.ApplicationHangs && _bench.Log.Current is null)
        {
            _bench.Log.AddFinding(Chip.Now, "The application still hangs: nothing has reset it.");
        }
    }

    private void Work()
    {
        _turnBegan = Chip.Now;
        Board.Bind();
        HostedConsole.Listen(_print);
        TimerListener.Begin();
        try
        {
            if (BootsNow)
            {
                Boot();
            }
            else if (_threadIsAlive && IsAwake && !(Chip.ApplicationHangs && Appliance!.Supervisor.IsRunning))
            {
                _io!.RaiseEvents();
                Appliance!.Step();
            }

            RefuseThread();
            RefuseTimer();
        }
        catch (Exception problem) when (Board.Host.Abort is null)
        {
            // On a device this ends the thread, and leaves the rest to the watchdog.
            (Crash, _threadIsAlive) = (problem, false);
            _bench.Log.AddOther(Chip.Now, $"The appliance threw {problem.GetType().Name}: {problem.Message}");
            if (Rethrows)
            {
                throw new BenchException(_bench.Log.All[^1].ToString(), problem);
            }
        }
        catch (Exception)
        {
            // The core stopped first, and the host keeps the cause.
        }
        finally
        {
            _startDeadline = null;
            HostedConsole.Listen(null);
            _bench.PrintUnfinished(_unfinishedLine);
        }

        NoteOutcome();
        NoteStoppedClock(runEnds: false);
        _bench.Supervision.Update();
    }

    private void Boot()
    {
        if (Appliance is null)
        {
            Chip.Rcc.RestartLseIfSet();
        }

        if (Board.Host.Abort is not null || Chip.Core.State == CoreState.Held)
        {
            Board.Host.Restart();
        }

        // The power-on test takes time, so the next reset may have come already.
        if (Board.Host.Abort is { Kind: KernelAbort.Reset })
        {
            return;
        }

        (_bootIsDue, _threadIsAlive, _faultIsNoted, Crash, _state, _startDeadline) =
            (false, true, false, null, null, Chip.Now + StartLimit);
        StockWatchdog.Start(Chip);
        _io = new(_bench, Board.Host, Device);
        Appliance = _create(_io);
        Appliance.Start();
        _turnBegan = Chip.Now;
    }

    private static void RefuseTimer()
    {
        if (TimerListener.HasHeardOne)
        {
            throw new NotSupportedException(
                "A Timer of a hosted appliance would fire in the PC's time. Run its Main with TestBench.Application, "
                + "where timers follow simulated time.");
        }
    }

    // That thread would step the board by the PC's clock, beside the bench.
    private void RefuseThread()
    {
        if (_threadIsAlive && SupervisorThread.GetValue(Appliance!.Supervisor) is Thread thread)
        {
            Appliance.Supervisor.Stop();
            thread.Join();
            throw new NotSupportedException(
                "A hosted appliance has one thread. Call Supervisor.Step from its Step in place of StartThread, "
                + "or run its Main with TestBench.Application.");
        }
    }

    private void NoteOutcome()
    {
        // Device code takes the host's exception for a module's, and goes on where a real interpreter would be dead.
        if (Board.Host.Abort is null && Appliance?.Supervisor.Fault is Fault fault && !_faultIsNoted)
        {
            // Not every fault reaches the record.
            _faultIsNoted = true;
            _bench.Log.AddFault(Chip.Now, fault);
        }
        else if (Board.Host.Abort is { Kind: not KernelAbort.Reset } abort && _threadIsAlive)
        {
            _threadIsAlive = false;
            _bench.Log.AddSymptom(Chip.Now, abort.Message);
        }
    }

    private void NoteStoppedClock(bool runEnds)
    {
        bool isStopped = StoppedClock.IsFailure(Chip, runEnds);
        if (isStopped && !_clockIsNoted)
        {
            _bench.Log.AddStoppedClock(Chip.Now);
        }

        _clockIsNoted = isStopped;
    }

    private void OnReset(BoardReset reset)
    {
        NoteStoppedClock(runEnds: false);
        Print('\n');

        // Nothing stops the independent watchdog, so it ends every long standby. Only a supervisor that was left running minds that.
        if (reset.ByWatchdog && !Watch.Record.NotesWatchdogTest && !(reset.FromStandby && !_bench.IsRunning))
        {
            _bench.Log.AddSymptom(reset.Time, Board.Host.Abort!.Message);
        }

        // A hang is a state of the software, so a reset ends it.
        Chip.ApplicationHangs &= !_threadIsAlive;
        (_bootIsDue, _threadIsAlive) = (true, false);
        foreach (SerialLine line in _bench.Lines)
        {
            line.Incoming.Clear();
        }
    }

    // The library catches these two, and says so in a line.
    private void NoteException(string line)
    {
        if (line.StartsWith("NfClassB: the fail-safe handler threw ", StringComparison.Ordinal))
        {
            _bench.Log.AddOther(Chip.Now, line);
        }
        else if (line.StartsWith("NfClassB: a module threw ", StringComparison.Ordinal))
        {
            _bench.Log.AddCause(line);
        }
    }

    private void Print(char c)
    {
        if (c == '\n' && _unfinishedLine.Length > 0)
        {
            _bench.Print(new(Chip.Now, _unfinishedLine));
            NoteException(_unfinishedLine);
            _unfinishedLine = "";
        }
        else if (c is not ('\n' or '\r') && Board.Host.Abort is null)
        {
            _unfinishedLine += c;
            if (_unfinishedLine.Length == LineSplitter.LongestLine)
            {
                Print('\n');
            }
        }
    }
}
