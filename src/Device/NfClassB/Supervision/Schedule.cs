using System.Collections;
using NfClassB.Cpu;
using NfClassB.Interop;
using NfClassB.Ram;

namespace NfClassB.Supervision;

/// <summary>Every module of one start of the supervisor, in the order of UM3461, 7.4. A pass is planned for half the safety time.</summary>
internal sealed class Schedule
{
    private const uint EveryStep = 0;

    // A slow clock stretches this schedule too. So its test runs this often in a safety time, which is still in time when
    // the core has fallen from 168 MHz to HSI's 16 MHz.
    private const uint ClockPasses = 16;

    private readonly ArrayList _list = new();
    private readonly uint _deadline;
    private readonly uint _stepsPerPass;
    private readonly MemoryPasses _flash;
    private readonly MemoryPasses _ram;
    private readonly Board _board;
    private readonly SupervisedModule _feeding;

    public Schedule(Board board, Scheduler scheduler, uint safetyTimeMs, uint stepMs, MemoryRange[] excluded,
        Watchdog watchdog, ClockTest clock, ArrayList added, SafeOutputs outputs)
    {
        _board = board;
        _deadline = safetyTimeMs * 1000;
        _stepsPerPass = safetyTimeMs / 2 / stepMs;
        MemConfig ram = scheduler.CreateRamConfig(1, excluded);
        _flash = new MemoryPasses(scheduler, ModuleId.Flash, scheduler.CreateFlashConfig(1), _stepsPerPass);
        _ram = new MemoryPasses(scheduler, ModuleId.Ram, ram, _stepsPerPass);

        // The CPU comes first, so that a bad register is not blamed on a module that uses it. The watchdog comes before
        // all that reads a pin or the time, because feeding it ends a debugger's pause.
        Add(new CpuTest(ModuleId.CpuTM7), EveryStep);
        Add(new CpuTest(ModuleId.CpuTM1L), EveryStep);
        Add(new CpuTest(ModuleId.CpuTMCB), EveryStep);
        Add(new CpuTest(ModuleId.Fpu), EveryStep);
        _feeding = Add(watchdog, EveryStep);
        Add(_flash, _stepsPerPass);
        Add(_ram, _stepsPerPass);
        Add(new AddressLineTest(board, ram.Subset), _stepsPerPass);
        Add(clock, _stepsPerPass);
        Add(new StackTest(), EveryStep);
        foreach (ITestModule module in added)
        {
            Add(module, EveryStep);
        }

        // Last, because an added module may be what locks a pin.
        Add(outputs, _stepsPerPass);
        Modules = (SupervisedModule[])_list.ToArray(typeof(SupervisedModule));
    }

    public SupervisedModule[] Modules { get; }

    public uint FlashBytes => _flash.Bytes;

    /// <summary>The backup buffer is in no subset, and is tested on each step.</summary>
    public uint RamBytes => _ram.Bytes + RamTest.WindowSize - _ram.BytesSkipped;

    public uint RamBytesLeftOut
    {
        get
        {
            uint all = 0;
            foreach (MemoryRange ram in _board.Ram)
            {
                all += ram.Size;
            }

            return all - RamBytes;
        }
    }

    /// <summary>One pass of every module but the watchdog, which does not run yet. Null if they all passed, and in time.</summary>
    public Fault RunStartUp()
    {
        Native.PaintStacks();
        uint total = 0;
        foreach (SupervisedModule module in Modules)
        {
            uint plannedPass = _deadline / (module.Module == ModuleId.Clock ? ClockPasses : 2);
            Fault fault = module == _feeding ? null : module.RunStartUp(plannedPass);
            if (fault != null)
            {
                return fault;
            }

            // The clock test's first call waits for its oscillator, which later ones do not.
            total += module.Module == ModuleId.Clock ? 0 : module.PassMicroseconds;
        }

        if (total <= _deadline / 2)
        {
            return null;
        }

        var refusal = new Fault(ModuleId.Supervisor);
        refusal.SetError(FaultReason.SafetyTimeTooShort, 0, _deadline / 2, total);
        return refusal;
    }

    /// <summary>Starts every deadline, once the watchdog runs. Null if it does.</summary>
    public Fault Begin()
    {
        Fault fault = _feeding.RunStartUp(_deadline / 2);
        uint now = Timebase.Microseconds;
        foreach (SupervisedModule module in Modules)
        {
            module.Begin(now);
        }

        return fault;
    }

    public Fault Step()
    {
        uint now = Timebase.Microseconds;
        foreach (SupervisedModule module in Modules)
        {
            Fault fault = module.Step(now);
            if (fault != null)
            {
                return fault;
            }
        }

        return null;
    }

    private SupervisedModule Add(ITestModule test, uint mostIdleSteps)
    {
        var module = new SupervisedModule(test, _deadline, mostIdleSteps);
        _list.Add(module);
        return module;
    }
}
