namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// The interrupt controller (PM0214 section 4.3). Its sets hold one bit for each exception number, system exceptions included.
/// </summary>
public sealed class Nvic : Peripheral
{
    internal const int Nmi = 2, HardFault = 3, MemManage = 4, BusFault = 5, UsageFault = 6, SVCall = 11, PendSV = 14, SysTick = 15;
    internal const int FirstInterrupt = 16, ThreadPriority = 256, PriorityBits = 0xF0;

    private const int Interrupts = 96, AlwaysEnabled = (1 << Nmi) | (1 << HardFault) | (1 << SVCall) | (1 << PendSV) | (1 << SysTick);

    private readonly byte[] _priorities = new byte[FirstInterrupt + Interrupts];
    private readonly ushort[] _requesters = new ushort[Interrupts];
    private UInt128 _enabled = AlwaysEnabled, _pending, _active, _lines;

    internal Nvic(Stm32F4 board)
        : base(board, 0xE000E100, 0xE04)
    {
        for (uint word = 0; word < 8; word++)
        {
            int shift = FirstInterrupt + (32 * (int)word);
            bool exists = word < Interrupts / 32;
            UInt128 Bits(uint value) => exists ? (UInt128)value << shift : 0;
            uint Word(UInt128 set) => exists ? (uint)(set >> shift) : 0;
            uint stored = exists ? uint.MaxValue : 0;
            Define(0x000 + (4 * word), read: () => Word(_enabled), write: value => _enabled |= Bits(value))
                .Stores(stored, mask => _enabled ^= Bits(mask)); // ISER
            Define(0x080 + (4 * word), read: () => Word(_enabled), write: value => _enabled &= ~Bits(value))
                .Stores(stored, mask => _enabled ^= Bits(mask)); // ICER
            Define(0x100 + (4 * word), read: () => Word(_pending), write: value => _pending |= Bits(value))
                .Stores(stored, mask => _pending ^= Bits(mask)); // ISPR
            Define(0x180 + (4 * word), read: () => Word(_pending), write: value => _pending &= ~Bits(value) | (_lines & ~_active))
                .Stores(stored, mask => _pending ^= Bits(mask)); // ICPR
            Define(0x200 + (4 * word), writable: 0, read: () => Word(_active)).Stores(stored, mask => _active ^= Bits(mask)); // IABR
        }

        for (int first = 0; first < Interrupts; first += 4)
        {
            int number = FirstInterrupt + first;
            Register ipr = null!;
            ipr = Define(0x300 + (uint)first, write: value => ipr.Value = SetPriorities(number, value))
                .Stores(PriorityBits * 0x01010101u, mask => ipr.Value = SetPriorities(number, ipr.Value ^ mask));
        }

        Define(0xE00, write: value => _pending |= value < Interrupts ? Bit(FirstInterrupt + (int)value) : 0); // STIR
    }

    internal bool AnyPending => (_pending & _enabled) != 0;

    internal int ActiveCount => (int)UInt128.PopCount(_active);

    internal int ActivePriority => _active == 0 ? ThreadPriority : GroupPriority(MostUrgent(_active));

    internal int MostUrgentPending => MostUrgent(_pending & _enabled);

    internal bool AnyInterruptPending => _pending >> FirstInterrupt != 0;

    /// <summary>The exceptions that the hardware may raise by itself: each enabled interrupt, and SysTick if it is set to.</summary>
    internal IEnumerable<int> Sources =>
        Enumerable.Range(SysTick, Interrupts + 1).Where(number => number == SysTick ? Board.SysTick.Interrupts : IsEnabled(number));

    internal IEnumerable<int> Active => Enumerable.Range(0, _priorities.Length).Where(IsActive);

    /// <summary>Drives a peripheral's request line. One that is still high when its handler returns is pending again.</summary>
    internal void SetLine(int interrupt, bool high)
    {
        UInt128 bit = Bit(FirstInterrupt + interrupt);
        if (high && (_lines & bit) == 0)
        {
            SetPending(FirstInterrupt + interrupt);
        }

        _lines = high ? _lines | bit : _lines & ~bit;
    }

    /// <summary>Drives a line that several peripherals share. Each has its own number, below 16.</summary>
    internal void SetLine(int interrupt, int requester, bool high)
    {
        int before = _requesters[interrupt], after = high ? before | (1 << requester) : before & ~(1 << requester);
        if (after != before)
        {
            _requesters[interrupt] = (ushort)after;
            SetLine(interrupt, after != 0);
        }
    }

    internal bool IsEnabled(int number) => (_enabled & Bit(number)) != 0;

    internal bool IsPending(int number) => (_pending & Bit(number)) != 0;

    internal bool IsActive(int number) => number < _priorities.Length && (_active & Bit(number)) != 0;

    internal void SetEnabled(int number, bool enabled) => _enabled = enabled ? _enabled | Bit(number) : _enabled & ~Bit(number);

    internal void SetPending(int number)
    {
        _pending |= Bit(number);
        Board.Core.Yield();
    }

    internal void ClearPending(int number) => _pending &= ~Bit(number);

    internal void FlipPending(int number) => _pending ^= Bit(number);

    internal void Activate(int number) => (_pending, _active) = (_pending & ~Bit(number), _active | Bit(number));

    internal void Deactivate(int number) => (_pending, _active) = (_pending | (_lines & Bit(number)), _active & ~Bit(number));

    /// <summary>The pending exception that pre-empts a priority, or zero.</summary>
    internal int Preempting(int priority) => AnyPending && MostUrgentPending is int number && GroupPriority(number) < priority ? number : 0;

    internal int GroupPriority(int number) => number <= HardFault ? Priority(number) : GroupOf(Priority(number));

    internal int GroupOf(int priority) => priority & PriorityBits & (0xFE << Board.Scb.PriorityGrouping);

    /// <summary>Sets four priorities from a register's value, and returns the bits that exist.</summary>
    internal uint SetPriorities(int firstNumber, uint value)
    {
        value &= PriorityBits * 0x01010101u;
        BitConverter.TryWriteBytes(_priorities.AsSpan(firstNumber), value);
        return value;
    }

    internal override void Reset()
    {
        base.Reset();
        Array.Clear(_priorities);
        Array.Clear(_requesters);
        (_enabled, _pending, _active, _lines) = (AlwaysEnabled, 0, 0, 0);
    }

    internal override void AfterWrite() => Board.Core.Yield();

    private static UInt128 Bit(int number) => UInt128.One << number;

    private int Priority(int number) => number <= HardFault ? number - HardFault - 1 : _priorities[number];

    private int MostUrgent(UInt128 set)
    {
        int best = 0;
        for (; set != 0; set &= set - 1)
        {
            int number = (int)UInt128.TrailingZeroCount(set);
            best = best == 0 || Priority(number) < Priority(best) ? number : best;
        }

        return best;
    }
}
