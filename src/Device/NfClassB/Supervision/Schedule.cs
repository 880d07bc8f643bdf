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

    // A slow clock stretches this schedule too. So its test runs this often in a safety time, which is still in time when
    // the core has fallen from 168 MHz to HSI's 16 MHz.
    private const uint ClockPasses = 16;
    private const uint ClockPassesPerOutputCheck = 4;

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
    private readonly AddedModule[] _added;
    private readonly PassCount _steps = new();
    private readonly PassCount _clockPasses = new();
    private readonly PassCount _outputChecks = new();

    // Invariant: the seal is the inverse of the sum of the six fields above it. It is adjusted and not computed afresh, so
    // that it cannot absorb a bit that flipped during a test.
    private readonly uint _memoryTimeMs;
    private readonly uint _sliceInterval;
    private readonly uint _clockInterval;
    private readonly uint _mostStepsWithoutClock;
    private uint _sliceDue;
    private uint _clockDue;
    private uint _seal;

    // A flipped bit in these brings a test forward, or puts it off by less than its time allows.
    private uint _stepsWithoutClock;
    private bool _forcing;

    public Schedule(Board board, Scheduler scheduler, Settings settings)
    {
        uint safetyTime = settings.SafetyTimeMs * 1000;
        _memoryTimeMs = settings.MemoryTimeMs;
        uint pass = _memoryTimeMs * PassMicrosecondsPerMs;
        var excluded = (MemoryRange[])settings.Excluded.ToArray(typeof(MemoryRange));
        Memory = new MemoryPasses(board, scheduler, excluded, settings.LeftOutLimit, pass / 1000 / settings.StepMs);
        Watchdog = new Watchdog(board, settings.SafetyTimeMs / 2, settings.Heartbeats);
        _clock = settings.Clock;
        _outputs = settings.Outputs;
        _sliceInterval = Memory.Refusal == null ? pass / Memory.Slices : 0;
        _clockInterval = safetyTime / ClockPasses;
        _mostStepsWithoutClock = (_clockInterval / 1000 / settings.StepMs) + 2;
        _seal = ~(_memoryTimeMs + _sliceInterval + _clockInterval + _mostStepsWithoutClock);

        _added = new AddedModule[settings.Added.Count];
        Modules = new SupervisedModule[StackAt + _added.Length + 2];
        new SupervisedModule[]
        {
            new(ModuleId.CpuTM7, _steps), new(ModuleId.CpuTM1L, _steps), new(ModuleId.CpuTMCB, _steps), new(ModuleId.Fpu, _steps),
            new(ModuleId.Watchdog, _steps), Memory.FlashView, Memory.RamView, Memory.LinesView, new(ModuleId.Clock, _clockPasses), new(ModuleId.Stack, _steps),
        }.CopyTo(Modules, 0);
        for (int i = 0; i < _added.Length; i++)
        {
            _added[i] = new AddedModule((ITestModule)settings.Added[i], safetyTime);
            Modules[StackAt + 1 + i] = _added[i].View;
        }

        Modules[Modules.Length - 1] = new SupervisedModule(ModuleId.Supervisor, _outputChecks);
    }

    /// <summary>One pass of every module, with the watchdog started on the way. Null if they all passed, and in time.</summary>
    public Fault RunStartUp(uint safetyTimeMs)
    {
        Native.PaintStacks();
        _steps.EndedAt = _clockPasses.EndedAt = Timebase.Microseconds;
        Fault fault = Memory.Refusal ?? TestCore();
        _steps.Note(Timebase.Microseconds);

        // The clock comes before memory, since its first run may wait for a crystal.
        fault ??= Run(_clock, ClockAt);
        if (fault != null)
        {
            return fault;
        }

        Watchdog.Start();
        _clockPasses.Note(Memory.Count.EndedAt = Timebase.Microseconds);
        for (uint slice = 0; slice < Memory.Slices && fault == null; slice++)
        {
            // No other thread runs meanwhile, or its time would count as the pass's.
            Watchdog.FeedStartUp(Abi.TurnHold);
            fault = Memory.RunSlice(Memory.Count.EndedAt);
        }

        Memory.Count.Microseconds = Timebase.Microseconds - Memory.Count.EndedAt;
        uint busy = _steps.Microseconds + (uint)((ulong)Memory.Count.Microseconds * safetyTimeMs / _memoryTimeMs);
        foreach (AddedModule module in _added)
        {
            fault ??= module.RunStartUp(safetyTimeMs * PassMicrosecondsPerMs, Watchdog);
            busy += module.View.PassMicroseconds;
        }

        // Last, because an added module may be what locks a pin.
        fault ??= CheckOutputs(_outputChecks.EndedAt);
        uint half = safetyTimeMs * 500;
        return fault != null || busy <= half ? fault : Modules[Modules.Length - 1].Blame(TmStatus.Error, FaultReason.SafetyTimeTooShort, half, busy);
    }

    /// <summary>Lets the watchdog expire. This returns only if it does not.</summary>
    public Fault ProveReset() => Modules[WatchdogAt].Blame(Watchdog.Fault, Watchdog.ProveReset());

    /// <summary>Starts every deadline. Null if the watchdog runs.</summary>
    public Fault Begin()
    {
        TmStatus status = Watchdog.Begin();
        uint now = Timebase.Microseconds;
        _steps.EndedAt = _clockPasses.EndedAt = _outputChecks.EndedAt = Memory.Count.EndedAt = now;
        _sliceDue = now + _sliceInterval;
        _clockDue = now + _clockInterval;
        _seal -= _sliceDue + _clockDue;
        foreach (AddedModule module in _added)
        {
            module.View.Count.EndedAt = now;
            module.Begin(now);
        }

        return status == TmStatus.Passed ? null : Modules[WatchdogAt].Blame(Watchdog.Fault, status);
    }

    /// <summary>Null if all is well.</summary>
    public Fault Step()
    {
        // The CPU comes first, so that a bad register is not blamed on a module that uses it.
        Fault fault = TestCore();
        if (fault != null)
        {
            return fault;
        }

        if (_seal != ~(_memoryTimeMs + _sliceInterval + _clockInterval + _mostStepsWithoutClock + _sliceDue + _clockDue))
        {
            return Modules[Modules.Length - 1].Blame(TmStatus.Error, FaultReason.StateCorrupted);
        }

        // This also ends a debugger's pause. The count of steps lets the clock test find a time base that stands still.
        uint now = Native.BeginStep();
        if (((int)(now - _clockDue) >= 0 || ++_stepsWithoutClock > _mostStepsWithoutClock) && (fault = TestClock(now)) != null)
        {
            return fault;
        }

        if ((int)(now - _sliceDue) > (int)_sliceInterval && (fault = AllowCatchingUp(now - _sliceDue)) != null)
        {
            return fault;
        }

        for (; (int)(now - _sliceDue) >= 0; now = Native.BeginStep())
        {
            if ((fault = Memory.RunSlice(now)) != null)
            {
                return fault;
            }

            _sliceDue += _sliceInterval;
            _seal -= _sliceInterval;
        }

        if (Watchdog.Feed(now) != TmStatus.Passed)
        {
            return Modules[WatchdogAt].Blame(Watchdog.Fault, Watchdog.Fault.Status);
        }

        foreach (AddedModule module in _added)
        {
            if ((fault = module.Step(now)) != null)
            {
                return fault;
            }
        }

        _steps.Note(now);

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

    private Fault TestCore()
    {
        TmStatus status = _cpu.Run();
        if (status == TmStatus.Passed)
        {
            status = _stacks.Run();
            return status == TmStatus.Passed ? null : Modules[StackAt].Blame(_stacks.Fault, status);
        }

        int at = 0;
        while (Modules[at].Module != _cpu.Fault.Module)
        {
            at++;
        }

        return Modules[at].Blame(_cpu.Fault, status);
    }

    private Fault TestClock(uint now)
    {
        TmStatus status = _clock.Run();
        if (status != TmStatus.Passed)
        {
            return Modules[ClockAt].Blame(_clock.Fault, status);
        }

        _seal += _clockDue - (now + _clockInterval);
        _clockDue = now + _clockInterval;
        _stepsWithoutClock = 0;
        _clockPasses.Note(now);
        return now - _outputChecks.EndedAt >= _clockInterval * ClockPassesPerOutputCheck ? CheckOutputs(now) : null;
    }

    private Fault CheckOutputs(uint now)
    {
        Fault fault = Run(_outputs, Modules.Length - 1);
        _outputChecks.Note(now);
        return fault;
    }

    /// <summary>The oldest slice is <paramref name="lateness"/> past its turn. What is left of the memory time is the step's to use.</summary>
    private Fault AllowCatchingUp(uint lateness)
    {
        uint limit = _memoryTimeMs * 1000;
        uint age = (_memoryTimeMs * PassMicrosecondsPerMs) + lateness;
        if (age > limit)
        {
            return Memory.RamView.Blame(TmStatus.Failed, FaultReason.PassLate, limit, age);
        }

        Watchdog.Allow(limit - age);
        return null;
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

        return Modules[Modules.Length - 1].Blame(TmStatus.Error, FaultReason.StateCorrupted);
    }

    private Fault Run(ITestModule test, int at)
    {
        TmStatus status = test.Run();
        return status == TmStatus.Passed ? null : Modules[at].Blame(test.Fault, status);
    }
}
