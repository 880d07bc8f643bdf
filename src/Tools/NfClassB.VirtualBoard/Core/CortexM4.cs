using System.Runtime.CompilerServices;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.VirtualBoard;

/// <summary>
/// The processor. Unicorn executes blocks, which are straight runs of instructions. Between blocks, this class counts
/// instructions, passes time and takes exceptions.
/// </summary>
public sealed class CortexM4
{
    /// <summary>The rate at which instructions pass simulated time.</summary>
    public const int CyclesPerInstruction = 2;

    private const int KnownBlocks = 1 << 14;

    // A wait that is skipped still reads its register this often, so that the register's owner sees it go on.
    private const double LongestSkip = 0.01 * Timeline.PerSecond;

    // The exception numbers that Unicorn reports.
    private const int UcSupervisorCall = 2, UcPrefetchAbort = 3, UcDataAbort = 4;
    private const int UcBreakpoint = 7, UcExceptionReturn = 8, UcNoCoprocessor = 17;

    private static readonly (uint Start, uint End) NoCode = (uint.MaxValue, 0);

    private readonly Stm32F4 _board;
    private readonly Bus _bus;
    private readonly UnicornEngine _engine;
    private readonly InstructionWatch _watch;
    private readonly Dictionary<uint, Action> _probes = [];

    // Flash blocks that need no special care: the address, then 16 bits each for the size and the instruction count.
    [NotSaved]
    private readonly ulong[] _knownBlocks = new ulong[KnownBlocks];

    // Spans the code that has been translated from RAM, and is empty until there is some.
    [NotSaved]
    private (uint Start, uint End) _ramCode = NoCode;

    [NotSaved]
    private bool _ramCodeChanged;

    // OnBlock takes its slow path once Instructions reaches _checkAt, and stops once it reaches _stopAt.
    private long _checkAt, _stopAt, _timedInstructions;
    private uint _blockEnd;
    private bool _stoppedAtBlock, _awaitsUnmasking;
    private int? _unicornException;
    private (FaultCause Cause, uint Pc, uint Address)? _busError;
    private (uint Pc, uint? Sp)? _spinPoint;

    // A block with an FPU instruction that began while the FPU was off.
    private (uint Start, uint End)? _earlyFpuBlock;

    internal CortexM4(Stm32F4 board, UnicornEngine engine)
    {
        (_board, _bus, _engine) = (board, board.Bus, engine);
        Registers = new(engine);
        Exceptions = new(board, Registers, engine);
        Polls = board.Track(new PollWatch(Registers));
        _watch = new(engine, board.Bus, Registers);
        engine.Attach(this);
    }

    /// <summary>Raised before each instruction, and when the core stops. A subscriber slows execution about tenfold.</summary>
    public event Action BetweenInstructions
    {
        add => _watch.BetweenInstructions += value;
        remove => _watch.BetweenInstructions -= value;
    }

    /// <summary>Raised by <see cref="KernelHost"/> once it has loaded the registers for a call.</summary>
    public event Action? HostedCallStarting;

    public CoreRegisters Registers { get; }

    public CoreState State { get; internal set; }

    /// <summary>Instructions executed, those whose condition failed included. Waiting adds none.</summary>
    public long Instructions { get; private set; }

    /// <summary>The first fault since the last reset or hosted call.</summary>
    public CoreFault? Fault => Exceptions.FirstFault;

    public ITracer? Tracer
    {
        get => _watch.Tracer;
        set => _watch.Tracer = value;
    }

    internal ExceptionUnit Exceptions { get; }

    internal PollWatch Polls { get; }

    /// <summary>Whatever happens now, an instruction is doing it.</summary>
    internal bool IsExecuting { get; private set; }

    /// <summary>The most instructions that one <see cref="Run"/> executes, rounded up to a whole block.</summary>
    internal long SliceLimit { get; set; } = long.MaxValue;

    /// <summary>A place where execution goes no further, whichever stack it is on unless one is given.</summary>
    internal (uint Pc, uint? Sp)? SpinPoint
    {
        get => _spinPoint;
        set
        {
            _spinPoint = value;
            _knownBlocks[SlotOf(value?.Pc ?? 0)] = 0;
        }
    }

    /// <summary>The last block ended in a call, so the core is at the first instruction of a function.</summary>
    internal bool HasJustCalled => Registers[Lr] == (_blockEnd | 1);

    private double TimePerInstruction => CyclesPerInstruction * Timeline.PerSecond / _board.Rcc.Hclk.Hz;

    /// <summary>Calls back whenever execution branches to an address, such as a function's entry. It does not slow other code.</summary>
    public IDisposable Probe(uint address, Action reached)
    {
        address &= ~1u;
        _probes[address] = _probes.GetValueOrDefault(address) + reached;
        _knownBlocks[SlotOf(address)] = 0;
        return new Undo(() =>
        {
            if (_probes[address] - reached is Action others)
            {
                _probes[address] = others;
            }
            else
            {
                _probes.Remove(address);
            }
        });
    }

    /// <summary>Returns to the board's run loop at the end of the current block, so that it tests its stop condition.</summary>
    public void Yield() => _checkAt = _stopAt = 0;

    internal void Reset()
    {
        Registers.Reset(_board.Noise);
        Exceptions.FirstFault = null;
        (State, SpinPoint) = (CoreState.Held, null);
    }

    /// <summary>Starts from the vector table at the beginning of flash.</summary>
    internal void Boot()
    {
        uint vectors = _board.Description.Flash.Start;
        Registers[Msp] = _board.Read32(vectors) & ~3u;
        Registers.Next = _board.Read32(vectors + 4);
        State = CoreState.Running;
    }

    internal void StartHostedCall()
    {
        // Calls that read one register again and again look like a loop, and the host may end that at any round.
        Polls.Forget();
        Exceptions.FirstFault = null;
        State = CoreState.Running;
        HostedCallStarting?.Invoke();
    }

    /// <summary>Executes until a time, or until something needs the board's attention. False: the core has nothing to execute.</summary>
    internal bool Run(long until)
    {
        if (State == CoreState.Stopped && Exceptions.WakesFromSleep)
        {
            State = CoreState.Sleeping;
            _board.Rcc.UpdateClocks();
        }

        if (State is CoreState.Held or CoreState.LockedUp || _board.Rcc.Hclk.Hz == 0 || _board.FlashInterface.Stalls(Registers[Pc]))
        {
            return false;
        }

        if (Exceptions.TakePending() || (State == CoreState.Sleeping && Exceptions.WakesFromSleep))
        {
            State = State == CoreState.LockedUp ? State : CoreState.Running;
            return true;
        }

        if (State != CoreState.Running)
        {
            return false;
        }

        double due = Math.Ceiling((until - _board.Time.Now) / TimePerInstruction);
        _stopAt = Instructions + (long)Math.Clamp(Math.Min(due, SliceLimit), 1, int.MaxValue);
        _awaitsUnmasking = Exceptions.IsPendingButMasked;
        if (_awaitsUnmasking && IdlesInLoop())
        {
            State = CoreState.Spinning;
            return true;
        }

        _checkAt = _awaitsUnmasking || Tracer is not null ? 0 : _stopAt;
        (_stoppedAtBlock, _unicornException, _busError) = (false, null, null);
        _watch.Prepare(Instructions);
        _board.FlashInterface.WatchLoads();
        ForgetChangedCode();

        IsExecuting = true;
        bool valid = _engine.Run(Registers.Next);
        IsExecuting = false;

        _watch.AbandonBlock();
        NoteEarlyFpu();
        _bus.RamFaults.Settle();
        PassTime();
        _watch.BetweenInstructions?.Invoke();
        HandleStop(valid);
        return true;
    }

    /// <summary>Adds the time of the instructions executed since the last call.</summary>
    internal void PassTime()
    {
        if (Instructions != _timedInstructions)
        {
            _board.Time.Now += (long)(((Instructions - _timedInstructions) * TimePerInstruction) + 0.5);
            _timedInstructions = Instructions;
        }
    }

    internal TimeSpan DurationOf(long instructions) =>
        _board.Rcc.Hclk.Hz == 0 ? TimeSpan.Zero : Timeline.ToTimeSpan((long)(instructions * TimePerInstruction));

    /// <summary>To be called for each change to RAM, which Unicorn does not see.</summary>
    internal void OnRamChanged(uint address, uint size)
    {
        if (address < _ramCode.End && address + size > _ramCode.Start)
        {
            _ramCodeChanged = true;
            Yield();
        }
    }

    /// <summary>The core has read a register that stays as it is until the board's next event.</summary>
    internal void OnSteadyRead(uint address, uint value)
    {
        if (Polls.OnRead(address, value, Instructions) is long round and > 0 && Instructions < _checkAt)
        {
            Instructions += Math.Min(_checkAt - Instructions, (long)(LongestSkip / TimePerInstruction)) / round * round;
        }
    }

    /// <summary>Each block must be looked at again, in case it is in the busy bank.</summary>
    internal void OnFlashBusy()
    {
        Array.Clear(_knownBlocks);
        Yield();
    }

    internal void AfterRestore()
    {
        if (_board.FlashInterface.IsBusy)
        {
            OnFlashBusy();
        }

        SpinPoint = _spinPoint;
        OnRamChanged(0, uint.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void OnBlock(uint address, uint size)
    {
        ulong known = _knownBlocks[SlotOf(address)];
        if (Instructions < _checkAt && known >> 16 == KeyOf(address, size))
        {
            Instructions += (ushort)known;
            Registers.Next = address | 1;
            _blockEnd = address + size;
        }
        else
        {
            OnUnusualBlock(address, size);
        }
    }

    internal void OnException(int number)
    {
        _unicornException = number;
        _engine.Stop();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void OnStore(uint address, int size, ulong value)
    {
        if (_bus.RamAt(address) is MemoryBlock ram && !_bus.RamFaults.MayAffect(address) && ram.TryStore(address, size, value))
        {
            OnRamChanged(address, (uint)size);
        }
        else
        {
            OnUnusualStore(address, size, value);
        }
    }

    internal void OnBusError(uint address, bool isFetch)
    {
        if (Bus.IsExternal(address))
        {
            _board.Features.Add("FMC", "external memory that the board file does not list");
        }

        _busError ??= isFetch ? (FaultCause.InstructionBusError, address, address) : (FaultCause.DataBusError, Registers[Pc], address);
        Yield();
    }

    private static uint SlotOf(uint address) => (address >> 1) % KnownBlocks;

    private static ulong KeyOf(uint address, uint size) => ((ulong)address << 16) | size;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnUnusualBlock(uint address, uint size)
    {
        if (address == UnicornEngine.OwnCode)
        {
            return;
        }

        try
        {
            _watch.EndBlock();
            Registers.Next = address | 1;
            if (Instructions >= _stopAt || (_awaitsUnmasking && !Exceptions.IsPendingButMasked) || _board.FlashInterface.Stalls(address))
            {
                StopAtBlock();
            }
            else if (SpinsAt(address))
            {
                State = CoreState.Spinning;
                StopAtBlock();
            }
            else
            {
                EnterBlock(address, size);
            }
        }
        catch (Exception problem)
        {
            _engine.Abort(problem);
        }
    }

    // An unaligned store is split into bytes. Unicorn then reports those bytes again, which changes nothing.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnUnusualStore(uint address, int size, ulong value)
    {
        try
        {
            int piece = Math.Min(size, 4);
            piece = address % piece == 0 ? piece : 1;
            for (int offset = 0; offset < size; offset += piece)
            {
                if (!_bus.TryWrite(address + (uint)offset, piece, (uint)(value >> (8 * offset))))
                {
                    OnBusError(address + (uint)offset, isFetch: false);
                }
            }
        }
        catch (Exception problem)
        {
            _engine.Abort(problem);
        }
    }

    private void ForgetChangedCode()
    {
        if (_board.Flash.Changes.Count > 0)
        {
            Array.Clear(_knownBlocks);
            _board.Flash.Changes.ForEach(change => _engine.ForgetCode(change.Start, change.End - change.Start));
            _board.Flash.Changes.Clear();
        }

        if (_ramCodeChanged)
        {
            _engine.ForgetCode(_ramCode.Start, _ramCode.End - _ramCode.Start);
            (_ramCode, _ramCodeChanged) = (NoCode, false);
        }
    }

    private bool SpinsAt(uint address) =>
        (_spinPoint is var (pc, sp) && pc == address && (sp is null || sp == Registers[Sp]))
        || (_bus.PeekCode(address) == Thumb.BranchToSelf && Registers.ExecutesUnconditionally);

    // Each block is slow while an interrupt waits for PRIMASK, and a WFI then does not sleep. An error handler stays so for ever.
    private bool IdlesInLoop()
    {
        const int LongestLoop = 16;
        uint? address = Registers[Pc];
        for (int count = 0; count < LongestLoop && address is uint at; count++)
        {
            address = Thumb.AfterIdle(at, _bus.PeekCode(at), _bus.PeekCode(at + 2));
            if (address == Registers[Pc])
            {
                return Exceptions.WakesFromSleep && Registers.ExecutesUnconditionally;
            }
        }

        return false;
    }

    private void StopAtBlock()
    {
        _stoppedAtBlock = true;
        _engine.Stop();
    }

    private void EnterBlock(uint address, uint size)
    {
        _blockEnd = address + size;
        (uint count, bool usesFpu) = Survey(address, _blockEnd);
        _earlyFpuBlock ??= usesFpu && !_board.Scb.AllowsFpu ? (address, _blockEnd) : null;
        if (_bus.RamAt(address) is not null)
        {
            _ramCode = (Math.Min(address, _ramCode.Start), Math.Max(_blockEnd, _ramCode.End));
        }

        if (_probes.TryGetValue(address, out Action? probe))
        {
            PassTime();
            probe();
        }
        else if (_board.Description.Flash.Contains(address) && address != _spinPoint?.Pc)
        {
            _knownBlocks[SlotOf(address)] = (KeyOf(address, size) << 16) | count;
        }

        Instructions += count;
        if (Tracer is not null)
        {
            _watch.BeginBlock(address, size);
        }
    }

    private (uint Instructions, bool UsesFpu) Survey(uint start, uint end)
    {
        (uint count, bool usesFpu) = (0, false);
        for (uint address = start; address < end; count++)
        {
            uint first = _bus.PeekCode(address);
            int size = Thumb.SizeOf(first);
            usesFpu |= size == 4 && Thumb.UsesFpu(first, _bus.PeekCode(address + 2));
            address += (uint)size;
        }

        return (count, usesFpu);
    }

    // A write to CPACR stops the core after its block. So if that block is the last one, it may have switched the FPU on in time.
    private void NoteEarlyFpu()
    {
        if (_earlyFpuBlock is var (start, end) && !(_board.Scb.AllowsFpu && end == _blockEnd))
        {
            _board.Features.Add(FeatureLog.Core, "the fault for an FPU instruction while CPACR has the FPU off", start);
        }

        _earlyFpuBlock = null;
    }

    private void HandleStop(bool valid)
    {
        if (_busError is var (cause, pc, address))
        {
            State = CoreState.Running;
            Registers[Pc] = pc;
            Exceptions.Raise(cause, address);
            return;
        }

        // A block callback is not told the Thumb state, and Unicorn's program counter may be stale there.
        uint block = Registers[Pc];
        Registers.FetchNext();
        if (_stoppedAtBlock)
        {
            Registers.Next = block | (Registers.Next & 1);
            return;
        }

        switch (_unicornException)
        {
            case UcSupervisorCall:
                Exceptions.CallSupervisor();
                break;
            case UcExceptionReturn:
                Exceptions.Return(Registers.Next);
                break;
            case int number:
                Exceptions.Raise(number switch
                {
                    UcPrefetchAbort => FaultCause.InstructionAccessViolation,
                    UcDataAbort => FaultCause.UnalignedAccess,
                    UcBreakpoint => FaultCause.Breakpoint,
                    UcNoCoprocessor => FaultCause.NoCoprocessor,
                    _ => FaultCause.UndefinedInstruction,
                });
                break;
            case null when valid:
                _board.Pwr.Sleep();
                break;
            case null when (Registers.Next & 1) == 0:
                Exceptions.Raise(FaultCause.InvalidState);
                break;

            // Unicorn also calls WFE and YIELD invalid, but has then moved past them.
            case null when Registers[Pc] != _blockEnd:
                Exceptions.Raise(FaultCause.UndefinedInstruction);
                break;
        }
    }
}
