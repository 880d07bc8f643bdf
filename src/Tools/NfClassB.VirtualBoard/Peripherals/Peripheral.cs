namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// A block of registers on the bus. Without its clock, or while RCC holds it in reset, it ignores writes and reads as zero.
/// </summary>
public abstract class Peripheral
{
    private readonly uint[] _values;

    [NotSaved]
    private readonly Register?[] _registers;

    private protected Peripheral(Stm32F4 board, uint baseAddress, uint size, ClockGate? gate = null)
    {
        (Board, BaseAddress, Gate, Timed) = (board, baseAddress, gate, this as ITimed);
        _values = new uint[size / 4];
        _registers = new Register[size / 4];
    }

    public uint BaseAddress { get; }

    public bool IsClocked => Gate is not ClockGate gate || Board.Rcc.IsEnabled(gate);

    internal ClockGate? Gate { get; }

    /// <summary>Its bit in RCC's reset registers, which is mostly that of its clock.</summary>
    internal virtual ClockGate? ResetGate => Gate;

    internal bool IsHeldInReset => ResetGate is ClockGate gate && Board.Rcc.HoldsInReset(gate);

    internal ITimed? Timed { get; }

    internal bool CoreIsExecuting => Board.Core.IsExecuting;

    /// <summary>
    /// Reading its registers has no effect, and what they hold changes only at a write or at its <see cref="ITimed.NextEvent"/>.
    /// </summary>
    internal virtual bool ChangesOnlyAtEvents => false;

    internal IEnumerable<Register> Registers => _registers.OfType<Register>();

    private protected Stm32F4 Board { get; }

    internal Register? RegisterAt(uint address) =>
        (address - BaseAddress) / 4 < _registers.Length ? _registers[(address - BaseAddress) / 4] : null;

    internal virtual void Reset()
    {
        foreach (Register? register in _registers)
        {
            register?.Reset();
        }
    }

    /// <summary>Its bit in RCC's reset registers has been set, and the rest of the chip runs on.</summary>
    internal virtual void ResetAlone() => Reset();

    /// <summary>Standby. Only what runs on VDD or in the backup domain keeps any state.</summary>
    internal virtual void LoseCorePower() => Reset();

    /// <summary>A brown-out, or a power cut with a battery. Only the backup domain keeps any state.</summary>
    internal virtual void LoseVdd() => Reset();

    /// <summary>A power cut with no battery.</summary>
    internal virtual void LoseAllPower() => LoseVdd();

    /// <summary>Comes before each write from the bus.</summary>
    internal virtual void BeforeWrite(bool isWholeWord)
    {
    }

    /// <summary>Follows each write from the bus. A timed peripheral's next event may have moved.</summary>
    internal virtual void AfterWrite()
    {
        if (Timed is not null)
        {
            Board.Core.Yield();
        }
    }

    /// <summary>A stored bit has flipped, and no write handler has seen it. The peripheral must now act on it.</summary>
    internal virtual void AfterUpset() => AfterWrite();

    /// <param name="write">Takes the place of storing. It is given the stored value with the written, writable bits replaced.</param>
    private protected Register Define(
        uint offset,
        uint reset = 0,
        uint writable = uint.MaxValue,
        Func<uint>? read = null,
        Action<uint>? write = null) =>
        _registers[offset / 4] = new(this, _values, offset, reset, writable, read, write) { Value = reset };

    private protected Register[] DefineArray(uint offset, int count, uint writable = uint.MaxValue) =>
        [.. Enumerable.Range(0, count).Select(index => Define(offset + (uint)(4 * index), writable: writable))];
}
