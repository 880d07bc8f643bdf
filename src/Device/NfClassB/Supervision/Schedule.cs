using NfClassB.Cpu;
using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>Every module of one start of the supervisor, and when each runs.</summary>
/// <remarks>
/// Why no word or section waits longer than the memory time: each slice falls due on a fixed grid, once in 46% of that
/// time. A step feeds the watchdog only when no slice is due, so none is older than that at a feed. The watchdog
/// expires half a safety time after a feed, and the memory time is never shorter than the safety time.
/// </remarks>
internal sealed class Schedule
{
    // Two passes and a step fit in one time, and the 256 passes that test all far pairs of words fit in 120.
    private const uint PassMicrosecondsPerMs = 460;

    // The clock and the stacks are tested this often in a safety time, and the outputs' locks every second time. A slow clock
    // stretches the schedule too, so one that is four times too slow must not wait for that: each step takes a glance at it.
    private const uint RoundsPerSafetyTime = 5;

    // Places in Modules. Those of the CPU come first, and the added modules after the stack.
    private const int WatchdogAt = 4;
    private const int ClockAt = 8;
    private const int StackAt = 9;

    /// <summary>In the order of UM3461, 7.4.</summary>
    public readonly SupervisedModule[] Modules;
    public readonly MemoryPasses Memory;
    public readonly Watchdog Watchdog;

    private readonly CpuSuite _cpu = new();
    private readonly StackTest _stacks = new();
    private readonly ClockTest _clock;
    private readonly SafeOutputs _outputs;
    private readonly AddedModule _firstAdded;
    private readonly PassCount _steps = new();
    private readonly PassCount _rounds = new();
    private readonly PassCount _outputChecks = new();

    // Invariant: each seal is the inverse of the sum of the fields above it. The second is adjusted and not computed afresh, so
    // that it cannot absorb a bit that flipped during a test. There are two, so that a step checks only what it uses.
    private readonly uint _memoryTimeMs;
    private readonly uint _roundInterval;
    private readonly uint _timesSeal;

    private readonly uint _sliceInterval;
    private uint _sliceDue;
    private uint _roundDue;
    private uint _dueSeal;

    // A flipped bit in this gives a fault, or is gone after the next step.
    private uint _stepAt;
    private bool _forcing;

    public Schedule(Board board, Scheduler scheduler, Settings settings)
    {
        uint safetyTime = settings.SafetyTimeMs * 1000;
        _memoryTimeMs = settings.MemoryTimeMs;
        uint pass = _memoryTimeMs * PassMicrosecondsPerMs;
        var excluded = (MemoryRange[])settings.Excluded.ToArray(typeof(MemoryRange));

        // With a third fewer slices than steps, one slice a step keeps up even when the steps take their time.
        Memory = new MemoryPasses(board, scheduler, excluded, settings.LeftOutLimit, pass / 1000 / settings.StepMs * 2 / 3);
        Watchdog = new Watchdog(board, settings.SafetyTimeMs / 2, settings.Heartbeats);
        _clock = settings.Clock;
        _outputs = settings.Outputs;
        _sliceInterval = Memory.Refusal == null ? pass / Memory.Slices : 0;
        _roundInterval = safetyTime / RoundsPerSafetyTime;
        _timesSeal = ~(_memoryTimeMs + _roundInterval);
        _dueSeal = ~_sliceInterval;

        Modules = new SupervisedModule[StackAt + settings.Added.Count + 2];
        Modules[0] = new(ModuleId.CpuTM7, _steps);
        Modules[1] = new(ModuleId.CpuTM1L, _steps);
        Modules[2] = new(ModuleId.CpuTMCB, _steps);
        Modules[3] = new(ModuleId.Fpu, _steps);
        Modules[WatchdogAt] = new(ModuleId.Watchdog, _steps);
        Modules[5] = Memory.FlashView;
        Modules[6] = Memory.RamView;
        Modules[7] = Memory.LinesView;
        Modules[ClockAt] = new(ModuleId.Clock, _rounds);
        Modules[StackAt] = new(ModuleId.Stack, _rounds);
        for (int i = settings.Added.Count - 1; i >= 0; i--)
        {
            _firstAdded = new AddedModule((ITestModule)settings.Added[i], safetyTime, _firstAdded);
            Modules[StackAt + 1 + i] = _firstAdded.View;
        }

        Modules[Modules.Length - 1] = new SupervisedModule(ModuleId.Supervisor, _outputChecks);
    }

    private SupervisedModule Own => Modules[Modules.Length - 1];

    /// <summary>One pass of every module, with the watchdog started on the way. Null if they all passed, and in time.</summary>
    public Fault RunStartUp(uint safetyTimeMs)
    {
        Native.PaintStacks();
        _steps.EndedAt = _rounds.EndedAt = Timebase.Microseconds;
        Fault fault = Memory.Refusal ?? (_cpu.Run() == TmStatus.Passed ? Run(_stacks, StackAt) : BlameCpu());
        _steps.Note(Timebase.Microseconds);

        // The clock comes before memory, since its first run may wait for a crystal.
        fault ??= Run(_clock, ClockAt);
        if (fault != null)
        {
            return fault;
        }

        Watchdog.Start();
        _rounds.Note(Memory.Count.EndedAt = Timebase.Microseconds);
        while (fault == null && Memory.Count.Passes == 0)
        {
            // No other thread runs meanwhile, or its time would count as the pass's.
            Watchdog.FeedStartUp(Abi.TurnHold);
            fault = Memory.RunSlice(Memory.Count.EndedAt);
        }

        Memory.Count.Microseconds = Timebase.Microseconds - Memory.Count.EndedAt;
        uint busy = _steps.Microseconds + (uint)((ulong)Memory.Count.Microseconds * safetyTimeMs / _memoryTimeMs);
        for (AddedModule module = _firstAdded; module != null; module = module.Next)
        {
            fault ??= module.RunStartUp(safetyTimeMs * PassMicrosecondsPerMs, Watchdog);
            busy += module.View.PassMicroseconds;
        }

        // Last, because an added module may be what locks a pin.
        fault ??= CheckOutputs(_outputChecks.EndedAt);
        uint half = safetyTimeMs * 500;
        return fault != null || busy <= half ? fault : Own.Blame(TmStatus.Error, FaultReason.SafetyTimeTooShort, half, busy);
    }

    /// <summary>Lets the watchdog expire. This returns only if it does not.</summary>
    public Fault ProveReset() => Modules[WatchdogAt].Blame(Watchdog.Fault, Watchdog.ProveReset());

    /// <summary>Starts every deadline. Null if the watchdog runs.</summary>
    public Fault Begin()
    {
        bool running = Watchdog.Begin();
        uint now = Timebase.Microseconds;
        _stepAt = _rounds.EndedAt = _outputChecks.EndedAt = Memory.Count.EndedAt = now;
        _sliceDue = now + _sliceInterval;
        _roundDue = now + _roundInterval;
        _dueSeal -= _sliceDue + _roundDue;
        for (AddedModule module = _firstAdded; module != null; module = module.Next)
        {
            module.View.Count.EndedAt = now;
            module.Begin(now);
        }

        return running ? null : Modules[WatchdogAt].Blame(Watchdog.Fault, TmStatus.Error);
    }

    /// <summary>Null if all is well.</summary>
    /// <remarks>To the interpreter a call costs as much as twelve operations, and a local or a field as much as two.</remarks>
    public Fault Step()
    {
        // The CPU comes first, so that a bad register neither garbles the RAM that is saved and restored, nor is blamed on it.
        if (_cpu.Run() != TmStatus.Passed)
        {
            return BlameCpu();
        }

        uint interval = _sliceInterval, sliceDue = _sliceDue, roundDue = _roundDue;
        if (_dueSeal != ~(interval + sliceDue + roundDue))
        {
            return Corrupted();
        }

        // This also ends a debugger's pause.
        uint now = Native.BeginStep();
        if ((int)(now - _stepAt) <= 0)
        {
            // With a time base that stands still or jumps back, nothing would fall due.
            return Modules[ClockAt].Blame(TmStatus.Failed, FaultReason.ClockStale);
        }

        Fault fault;
        if (((int)(now - roundDue) >= 0 || Native.GlanceAtClock() != Abi.SignatureClock) && (fault = RunRound(now)) != null)
        {
            return fault;
        }

        if ((int)(now - sliceDue) >= 0)
        {
            _sliceDue = sliceDue + interval;
            _dueSeal -= interval;
            if ((fault = now - sliceDue < interval ? Memory.RunSlice(now) : CatchUp(now, now - sliceDue, interval)) != null)
            {
                return fault;
            }
        }

        if (!Watchdog.Feed(now))
        {
            return Modules[WatchdogAt].Blame(Watchdog.Fault, TmStatus.Error);
        }

        for (AddedModule module = _firstAdded; module != null; module = module.Next)
        {
            if ((fault = module.Step(now)) != null)
            {
                return fault;
            }
        }

        _stepAt = now;
        _steps.Passes++;

        // Last, so that artificial failing replaces a pass, and never a real fault.
        return _forcing ? FailArtificially() : null;
    }

    /// <summary>False if no module has the code.</summary>
    public bool Force(ModuleId module, TmStatus status)
    {
        bool found = false;
        foreach (SupervisedModule supervised in Modules)
        {
            if (supervised.Module == module)
            {
                supervised.Forced = status;
                found = true;
            }
        }

        _forcing |= found;
        return found;
    }

    private Fault BlameCpu()
    {
        int at = 0;
        while (Modules[at].Module != _cpu.Fault.Module)
        {
            at++;
        }

        return Modules[at].Blame(_cpu.Fault, _cpu.Fault.Status);
    }

    /// <summary>The tests that need not run on every step.</summary>
    private Fault RunRound(uint now)
    {
        uint interval = _roundInterval;
        if (_timesSeal != ~(_memoryTimeMs + interval))
        {
            return Corrupted();
        }

        TmStatus status = _clock.Run();
        if (status != TmStatus.Passed)
        {
            return Modules[ClockAt].Blame(_clock.Fault, status);
        }

        if ((status = _stacks.Run()) != TmStatus.Passed)
        {
            return Modules[StackAt].Blame(_stacks.Fault, status);
        }

        _dueSeal += _roundDue - (_roundDue = now + interval);
        _rounds.Note(now);
        _steps.Microseconds = now - _stepAt;
        return now - _outputChecks.EndedAt >= 2 * interval ? CheckOutputs(now) : null;
    }

    /// <summary>
    /// Tests the slice whose turn came <paramref name="lateness"/> ago, and the others that are due. What is left of its memory
    /// time is the step's to use. The feed then counts from the end.
    /// </summary>
    private Fault CatchUp(uint now, uint lateness, uint interval)
    {
        if (_timesSeal != ~(_memoryTimeMs + _roundInterval))
        {
            return Corrupted();
        }

        uint limit = _memoryTimeMs * 1000;
        uint age = (_memoryTimeMs * PassMicrosecondsPerMs) + lateness;
        if (age > limit)
        {
            return Memory.RamView.Blame(TmStatus.Failed, FaultReason.PassLate, limit, age);
        }

        Watchdog.Allow(limit - age);
        Fault fault = Memory.RunSlice(now);
        while (fault == null && (int)((now = Native.BeginStep()) - _sliceDue) >= 0)
        {
            _sliceDue += interval;
            _dueSeal -= interval;
            fault = Memory.RunSlice(now);
        }

        return fault;
    }

    private Fault CheckOutputs(uint now)
    {
        TmStatus status = _outputs.Run();
        _outputChecks.Note(now);
        if (status != TmStatus.Passed)
        {
            return Own.Blame(_outputs.Fault, status);
        }

        return Watchdog.IsIntact ? null : Modules[WatchdogAt].Blame(TmStatus.Error, FaultReason.StateCorrupted);
    }

    private Fault FailArtificially()
    {
        foreach (SupervisedModule module in Modules)
        {
            if (module.Forced is TmStatus.Failed or TmStatus.Error)
            {
                return module.Blame(module.Forced, FaultReason.Artificial);
            }
        }

        return Corrupted();
    }

    private Fault Corrupted() => Own.Blame(TmStatus.Error, FaultReason.StateCorrupted);

    private Fault Run(ITestModule test, int at)
    {
        TmStatus status = test.Run();
        return status == TmStatus.Passed ? null : Modules[at].Blame(test.Fault, status);
    }
}
