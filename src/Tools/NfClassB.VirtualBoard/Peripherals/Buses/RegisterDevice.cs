namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// A chip with 256 byte-wide registers, for an I2C or SPI bus, as most sensors and small memories are. The first byte that it is
/// sent names a register, and each byte that is then written or read moves on to the next. On SPI, bit 7 of that first byte asks
/// for a read, so 128 registers are within reach. It has its own supply, and a reset of the board leaves it alone.
/// </summary>
public sealed class RegisterDevice : II2cTarget
{
    private const byte SpiRead = 0x80;

    private readonly byte[] _registers = new byte[256];

    // The registers as they were when this read began, so that no reading is half old and half new.
    private readonly byte[] _latched = new byte[256];
    private byte _pointer;
    private bool _awaitsRegister = true, _spiReads, _isLatched, _isFrozen, _isPluggedIn = true;

    /// <summary>The firmware has written to a register: which one, and the value.</summary>
    public event Action<byte, byte>? Written;

    bool II2cTarget.IsPluggedIn
    {
        get => _isPluggedIn;
        set => _isPluggedIn = value;
    }

    /// <summary>The bus reads what the registers held when this was set, and what it has written since.</summary>
    internal bool IsFrozen
    {
        get => _isFrozen;
        set
        {
            Latch();
            _isFrozen = value;
        }
    }

    public byte this[byte register]
    {
        get => _registers[register];
        set => _registers[register] = value;
    }

    bool II2cTarget.Begin()
    {
        BeginTransfer();
        return _isPluggedIn;
    }

    void II2cTarget.Write(byte value) => Write(value);

    byte II2cTarget.Read() => Read();

    void II2cTarget.Stop()
    {
    }

    internal void BeginTransfer() => (_awaitsRegister, _isLatched) = (true, false);

    internal byte Read()
    {
        if (!_isLatched || _pointer == 0)
        {
            Latch();
            _isLatched = true;
        }

        return _latched[_pointer++];
    }

    internal void Write(byte value)
    {
        if (_awaitsRegister)
        {
            (_pointer, _awaitsRegister) = (value, false);
            return;
        }

        byte register = _pointer++;
        (_registers[register], _latched[register]) = (value, value);
        Written?.Invoke(register, value);
    }

    /// <summary>One byte each way on SPI. It answers zero except to a read.</summary>
    internal byte Exchange(byte value)
    {
        if (!_isPluggedIn)
        {
            return byte.MaxValue;
        }

        if (_awaitsRegister)
        {
            _spiReads = value >= SpiRead;
            Write((byte)(value & ~SpiRead));
        }
        else if (_spiReads)
        {
            return Read();
        }
        else
        {
            Write(value);
        }

        return 0;
    }

    private void Latch()
    {
        if (!_isFrozen)
        {
            _registers.CopyTo(_latched, 0);
        }
    }
}
