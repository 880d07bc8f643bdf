using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.VirtualBoard.CoreRegister;
using static NfClassB.VirtualBoard.CoreRegisters;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Exception entry, return and escalation, after the ARMv7-M reference manual, section B1.5. FPU state is stacked at once, never lazily.
/// </summary>
internal sealed class ExceptionUnit(Stm32F4 board, CoreRegisters registers, UnicornEngine engine)
{
    private const int BasicFrameWords = 8, FpuFrameWords = 26, PcSlot = 6, XpsrSlot = 7, FpscrSlot = 24;
    private const uint Realigned = 1 << 9, ReturnBase = 0xFFFFFFE1, ReturnProcessStack = 4, ReturnThread = 8, ReturnBasicFrame = 0x10;

    private static readonly CoreRegister[] Stacked = [R0, R1, R2, R3, R12, Lr];

    public CoreFault? FirstFault { get; set; }

    /// <summary>An exception waits for nothing but PRIMASK, BASEPRI or FAULTMASK.</summary>
    public bool IsPendingButMasked =>
        Nvic.Preempting(Nvic.ActivePriority) != 0 && Nvic.Preempting(ExecutionPriority(withPrimask: true)) == 0;

    public bool WakesFromSleep => Nvic.AnyPending && Nvic.Preempting(ExecutionPriority(withPrimask: false)) != 0;

    /// <summary>An interrupt or SysTick is enabled, and neither a mask nor a running handler would keep it waiting.</summary>
    public bool CanBePreempted
    {
        get
        {
            int priority = ExecutionPriority(withPrimask: true);
            return Nvic.Sources.Any(number => Nvic.GroupPriority(number) < priority);
        }
    }

    private Nvic Nvic => board.Nvic;

    public bool TakePending()
    {
        int number = Nvic.AnyPending ? Nvic.Preempting(ExecutionPriority(withPrimask: true)) : 0;
        if (number != 0)
        {
            Enter(number);
        }

        return number != 0;
    }

    public void CallSupervisor()
    {
        if (Nvic.GroupPriority(Nvic.SVCall) < ExecutionPriority(withPrimask: true))
        {
            Nvic.SetPending(Nvic.SVCall);
        }
        else
        {
            Raise(FaultCause.MaskedSupervisorCall);
        }
    }

    /// <summary>Makes a fault pending, escalates it to HardFault, or locks the core up.</summary>
    public void Raise(FaultCause cause, uint? address = null)
    {
        Record(cause, address);
        int priority = ExecutionPriority(withPrimask: true);
        int number = (int)cause switch { < 8 => Nvic.MemManage, < 16 => Nvic.BusFault, < 32 => Nvic.UsageFault, _ => Nvic.HardFault };
        if (Nvic.IsEnabled(number) && Nvic.GroupPriority(number) < priority)
        {
            Nvic.SetPending(number);
        }
        else if (priority > Nvic.GroupPriority(Nvic.HardFault))
        {
            board.Scb.RecordEscalation();
            Nvic.SetPending(Nvic.HardFault);
        }
        else
        {
            board.Core.State = CoreState.LockedUp;
        }
    }

    public void Return(uint code)
    {
        int number = (int)registers[Ipsr];
        bool toThread = (code & ReturnThread) != 0;
        bool processStack = (code & ReturnProcessStack) != 0;
        bool hasFpu = (code & ReturnBasicFrame) == 0;
        CoreRegister stack = processStack ? Psp : Msp;
        uint address = registers[stack] & ~3u;
        Span<uint> frame = stackalloc uint[hasFpu ? FpuFrameWords : BasicFrameWords];
        if ((code & ~(ReturnProcessStack | ReturnThread | ReturnBasicFrame)) != ReturnBase
            || (processStack && !toThread)
            || !Nvic.IsActive(number))
        {
            Raise(FaultCause.InvalidExceptionReturn);
            return;
        }

        if (!board.Bus.TryReadWords(address, frame))
        {
            Raise(FaultCause.UnstackingError, address);
            return;
        }

        uint xpsr = frame[XpsrSlot];
        if (toThread != ((xpsr & IpsrBits) == 0))
        {
            Raise(FaultCause.InvalidExceptionReturn);
            return;
        }

        Nvic.Deactivate(number);
        if (number != Nvic.Nmi)
        {
            registers[Faultmask] = 0;
        }

        for (int i = 0; i < Stacked.Length; i++)
        {
            registers[Stacked[i]] = frame[i];
        }

        for (int slot = BasicFrameWords; hasFpu && slot <= FpscrSlot; slot++)
        {
            registers[FpuRegisterAt(slot)] = frame[slot];
        }

        registers[stack] = address + (uint)(4 * frame.Length) + ((xpsr & Realigned) != 0 ? 4u : 0);
        uint unprivileged = registers[Control] & ControlUnprivileged;
        registers.SetMode(xpsr & IpsrBits, unprivileged | (processStack ? ControlProcessStack : 0) | (hasFpu ? ControlFpuActive : 0));
        registers.WriteStatus(xpsr, ApsrBits | ItBits);
        registers.Next = (frame[PcSlot] & ~1u) | ((xpsr & ThumbBit) != 0 ? 1u : 0);
        if (toThread && board.Scb.SleepsOnExit)
        {
            board.Pwr.Sleep();
        }
    }

    private static CoreRegister FpuRegisterAt(int slot) => slot == FpscrSlot ? Fpscr : S0 + (slot - BasicFrameWords);

    private int ExecutionPriority(bool withPrimask)
    {
        int basepri = Nvic.GroupOf((int)registers[Basepri]);
        int boosted = registers[Faultmask] != 0 ? -1
            : withPrimask && registers[Primask] != 0 ? 0
            : (registers[Basepri] & Nvic.PriorityBits) != 0 ? basepri
            : Nvic.ThreadPriority;
        return Math.Min(boosted, Nvic.ActivePriority);
    }

    private void Enter(int number)
    {
        uint control = registers[Control], xpsr = registers.Xpsr, sp = registers[Sp];
        if (sp % 4 != 0)
        {
            board.Features.Add(FeatureLog.Core, "the clearing of bits 1:0 of the stack pointer");
            sp &= ~3u;
        }

        bool fromThread = (xpsr & IpsrBits) == 0, hasFpu = (control & ControlFpuActive) != 0;
        Span<uint> frame = stackalloc uint[hasFpu ? FpuFrameWords : BasicFrameWords];
        for (int i = 0; i < Stacked.Length; i++)
        {
            frame[i] = registers[Stacked[i]];
        }

        frame[PcSlot] = registers[Pc];
        frame[XpsrSlot] = xpsr | ((sp & 4) != 0 ? Realigned : 0);
        for (int slot = BasicFrameWords; hasFpu && slot <= FpscrSlot; slot++)
        {
            frame[slot] = registers[FpuRegisterAt(slot)];
        }

        sp = (sp - (uint)(4 * frame.Length)) & ~7u;

        // The last word of an FPU frame is reserved and keeps its content.
        bool stacked = board.Bus.TryWriteWords(sp, hasFpu ? frame[..^1] : frame);
        registers[Sp] = sp;
        registers[Lr] = ReturnBase | (hasFpu ? 0 : ReturnBasicFrame) | (fromThread ? ReturnThread : 0)
            | (fromThread && (control & ControlProcessStack) != 0 ? ReturnProcessStack : 0);
        registers.SetMode((uint)number, control & ControlUnprivileged);
        registers.WriteStatus(0, ItBits);
        engine.ClearExclusiveMonitor();
        Nvic.Activate(number);

        if (!stacked && number > Nvic.HardFault)
        {
            Raise(FaultCause.StackingError, sp);
        }
        else if (!stacked)
        {
            Record(FaultCause.StackingError, sp);
        }

        uint entry = board.Scb.VectorTable + (uint)(4 * number);
        if (board.Bus.TryRead(entry, 4, out uint vector))
        {
            registers.Next = vector;
        }
        else
        {
            Raise(FaultCause.VectorTableError, entry);
        }
    }

    private void Record(FaultCause cause, uint? address)
    {
        FirstFault ??= new(cause, registers[Pc], address, board.Now);
        board.Scb.RecordFault(cause, address);
    }
}
