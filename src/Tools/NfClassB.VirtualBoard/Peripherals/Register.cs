namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// A 32-bit register. <see cref="Value"/> is what it stores; the bus goes through its peripheral's clock gate and handlers.
/// </summary>
internal sealed class Register(
    Peripheral owner,
    uint[] store,
    uint offset,
    uint resetValue,
    uint writable,
    Func<uint>? read,
    Action<uint>? write)
{
    private Action<uint>? _flip;

    /// <summary>Follows a write by the core, with the bits that it wrote, whether or not they are writable.</summary>
    public event Action<uint>? WrittenByCore;

    public uint Address { get; } = owner.BaseAddress + offset;

    public bool IsSteady => owner.ChangesOnlyAtEvents;

    public ref uint Value => ref store[offset / 4];

    /// <summary>The bits that an upset can flip. A register with a write handler has none, unless it calls <see cref="Stores"/>.</summary>
    public uint StoredBits { get; private set; } = write is null ? writable : 0;

    /// <summary>Says which bits hold a state, and are no command, key or view of something else.</summary>
    /// <param name="bits">The default is the writable ones.</param>
    /// <param name="flip">Inverts the bits of a mask, where that takes more than a change of <see cref="Value"/>.</param>
    public Register Stores(uint? bits = null, Action<uint>? flip = null)
    {
        (StoredBits, _flip) = (bits ?? writable, flip);
        return this;
    }

    /// <summary>Inverts stored bits in place, so no clock gate, key or lock is in the way.</summary>
    public void Upset(uint mask)
    {
        if (owner.IsHeldInReset)
        {
            return;
        }

        if (_flip is null)
        {
            Value ^= mask;
        }
        else
        {
            _flip(mask);
        }

        owner.AfterUpset();
    }

    /// <summary>Whether any bit of a mask is set.</summary>
    public bool Has(uint mask) => (Value & mask) != 0;

    public uint Field(int shift, int width) => (Value >> shift) & ((1u << width) - 1);

    public void Set(uint mask, bool on) => Value = on ? Value | mask : Value & ~mask;

    public void Reset() => Value = resetValue;

    public uint BusRead()
    {
        if (!owner.IsClocked)
        {
            return 0;
        }

        owner.Timed?.CatchUp();
        return read is null ? Value : read();
    }

    public void BusWrite(uint data, uint lanes)
    {
        if (!owner.IsClocked)
        {
            return;
        }

        owner.Timed?.CatchUp();
        owner.BeforeWrite(isWholeWord: lanes == uint.MaxValue);
        uint mask = lanes & writable, value = (Value & ~mask) | (data & mask);
        if (write is null)
        {
            Value = value;
        }
        else
        {
            write(value);
        }

        owner.AfterWrite();
        if (WrittenByCore is not null && owner.CoreIsExecuting)
        {
            WrittenByCore(data);
        }
    }
}
