using static NfClassB.VirtualBoard.Peripherals.PeripheralBus;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// An I2C master with 7-bit addresses (RM0090 section 27), alone on its bus. An address that no device has is not acknowledged.
/// </summary>
public sealed class I2c : Peripheral, ITimed, IDmaRequester
{
    private const uint PE = 1, START = 1 << 8, STOP = 1 << 9, ACK = 1 << 10, POS = 1 << 11, SWRST = 1 << 15;
    private const uint ITERREN = 1 << 8, ITEVTEN = 1 << 9, ITBUFEN = 1 << 10, DMAEN = 1 << 11, LAST = 1 << 12;
    private const uint DUTY = 1 << 14, FastMode = 1 << 15;
    private const uint SB = 1, ADDR = 2, BTF = 4, RXNE = 1 << 6, TXE = 1 << 7, AF = 1 << 10, MSL = 1, BUSY = 2, TRA = 4;
    private const int BitsPerByte = 9, MostAddress = 0x7F;

    private readonly int _interrupt;
    private readonly Register _cr1, _cr2, _sr1, _sr2, _ccr;
    private readonly II2cTarget?[] _devices = new II2cTarget?[MostAddress + 1];
    private Activity _activity;
    private long _doneAt;
    private byte _data, _shifting, _address;
    private uint _dmaItemsLeft;

    // Whether the device still takes part: it has acknowledged its address, and we each byte that it sent.
    private bool _isEngaged;
    private bool _addressFlagSeen, _earlierAck;

    private I2c(Stm32F4 board, uint address, int gateBit, int interrupt)
        : base(board, address, 0x28, new(Apb1, gateBit))
    {
        _interrupt = interrupt;
        _cr1 = Define(0x00, writable: 0xBFFB, write: WriteControl).Stores(0x3CFB); // All but the commands START, STOP and SWRST
        _cr2 = Define(0x04, writable: 0x1F3F);
        DefineArray(0x08, 2, writable: 0xC3FF); // OAR1, OAR2
        Define(0x10, writable: 0xFF, read: ReadData, write: WriteData); // DR
        _sr1 = Define(0x14, writable: AF, read: ReadStatus1, write: value => _sr1!.Value &= value);
        _sr2 = Define(0x18, writable: 0, read: ReadStatus2);
        _ccr = Define(0x1C, writable: 0xCFFF);
        Define(0x20, 2, 0x3F); // TRISE
        Define(0x24, writable: 0x1F); // FLTR
    }

    /// <summary>What is on the wires. Between these the master holds the clock low, or the bus is free.</summary>
    private enum Activity
    {
        None,
        Start,
        Address,
        Sending,
        Receiving,
        Stop,
    }

    long ITimed.NextEvent => _activity == Activity.None ? Timeline.Never : Board.Rcc.Pclk1.TimeOf(_doneAt);

    internal IEnumerable<(int Address, II2cTarget Device)> Eeproms =>
        _devices.Index().Where(entry => entry.Item is Eeprom).Select(entry => (entry.Index, entry.Item!));

    private long CyclesPerBit => Math.Max(1, _ccr.Field(0, 12)) * (!_ccr.Has(FastMode) ? 2 : _ccr.Has(DUTY) ? 25 : 3);

    /// <summary>Connects a device at a 7-bit address. Dispose the result to take it off the bus.</summary>
    /// <exception cref="ArgumentException">The address is out of range, or taken.</exception>
    public IDisposable Attach(int address, RegisterDevice device)
    {
        ArgumentNullException.ThrowIfNull(device);
        RequireFree(address);
        _devices[address] = Board.Track(device);
        return new Undo(() => _devices[address] = null);
    }

    /// <summary>Connects an erased EEPROM at a 7-bit address. The sizes are in bytes.</summary>
    /// <exception cref="ArgumentException">The address is out of range or taken, or no EEPROM has those sizes.</exception>
    public Eeprom AttachEeprom(int address, int size = 4096, int pageSize = 32)
    {
        RequireFree(address);
        Eeprom eeprom = Board.Track(new Eeprom(Board, size, pageSize));
        _devices[address] = eeprom;
        return eeprom;
    }

    bool IDmaRequester.RequestsDma(bool toPeripheral) => _cr2.Has(DMAEN) && _sr1.Has(toPeripheral ? TXE : RXNE);

    void IDmaRequester.OnItemsLeft(uint items) => _dmaItemsLeft = items;

    void ITimed.CatchUp()
    {
        if (_activity != Activity.None && Board.Rcc.Pclk1.Cycles >= _doneAt)
        {
            Activity done = _activity;
            _activity = Activity.None;
            Complete(done, _devices[_address] is { IsPluggedIn: true } device ? device : null);
            Proceed();
        }
    }

    internal static I2c[] All(Stm32F4 board) =>
        [new(board, 0x40005400, 21, 31), new(board, 0x40005800, 22, 33), new(board, 0x40005C00, 23, 72)];

    internal II2cTarget? DeviceAt(int address) => _devices.ElementAtOrDefault(address);

    internal override void Reset()
    {
        base.Reset();
        LeaveBus();
        Proceed();
    }

    internal override void AfterWrite() => Proceed();

    private void RequireFree(int address)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(address);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(address, MostAddress);
        if (_devices[address] is not null)
        {
            throw new ArgumentException($"{PeripheralNames.At(BaseAddress)} already has a device at 0x{address:X2}.", nameof(address));
        }
    }

    private void LeaveBus() => (_activity, _isEngaged, _sr1.Value, _sr2.Value) = (Activity.None, false, 0, 0);

    private void Begin(Activity activity, int bits)
    {
        (_activity, _doneAt) = (activity, Board.Rcc.Pclk1.Cycles + (bits * CyclesPerBit));
        Board.Core.Yield();
    }

    private void Proceed()
    {
        if (_activity == Activity.None && !_sr1.Has(ADDR))
        {
            BeginNext();
        }

        Board.Nvic.SetLine(_interrupt, _cr2.Has(ITEVTEN) && _sr1.Has(SB | ADDR | BTF | (_cr2.Has(ITBUFEN) ? TXE | RXNE : 0)));
        Board.Nvic.SetLine(_interrupt + 1, _cr2.Has(ITERREN) && _sr1.Has(AF));
    }

    private void BeginNext()
    {
        if (_cr1.Has(STOP))
        {
            Begin(Activity.Stop, 1);
        }
        else if (_cr1.Has(START))
        {
            Begin(Activity.Start, 1);
        }
        else if (_isEngaged && _sr2.Has(TRA) && !_sr1.Has(TXE))
        {
            (_shifting, _sr1.Value) = (_data, _sr1.Value | TXE);
            Begin(Activity.Sending, BitsPerByte);
        }
        else if (_isEngaged && !_sr2.Has(TRA) && !_sr1.Has(BTF))
        {
            Begin(Activity.Receiving, BitsPerByte);
        }
    }

    private void Complete(Activity activity, II2cTarget? device)
    {
        switch (activity)
        {
            case Activity.Start or Activity.Stop:
                // What has been received stays to be read.
                bool starts = activity == Activity.Start;
                _sr1.Value = (_sr1.Value & ~(SB | TXE | (_sr2.Has(TRA) ? BTF : 0))) | (starts ? SB : 0);
                (_sr2.Value, _isEngaged) = (starts ? MSL | BUSY : 0, false);
                _cr1.Value &= starts ? ~START : ~STOP;
                if (!starts)
                {
                    device?.Stop();
                }

                break;
            case Activity.Address when device?.Begin() != true:
            case Activity.Sending when device is null:
                (_sr1.Value, _isEngaged) = (_sr1.Value | AF, false);
                break;
            case Activity.Address:
                bool sends = (_shifting & 1) == 0;
                (_isEngaged, _earlierAck, _addressFlagSeen) = (true, _cr1.Has(ACK), false);
                _sr1.Value |= ADDR | (sends ? TXE : 0);
                _sr2.Set(TRA, sends);
                break;
            case Activity.Sending:
                _sr1.Value |= _sr1.Has(TXE) ? BTF : 0;
                device!.Write(_shifting);
                break;
            case Activity.Receiving:
                Receive(device?.Read() ?? byte.MaxValue);
                break;
        }
    }

    // With POS, the ACK bit speaks for the byte after this one. With LAST, the stream's last item is not acknowledged.
    private void Receive(byte value)
    {
        bool endsDma = _cr2.Has(DMAEN) && _cr2.Has(LAST) && _dmaItemsLeft == (_sr1.Has(RXNE) ? 2 : 1);
        (_isEngaged, _earlierAck) = ((_cr1.Has(POS) ? _earlierAck : _cr1.Has(ACK)) && !endsDma, _cr1.Has(ACK));
        (_data, _shifting, _sr1.Value) = _sr1.Has(RXNE) ? (_data, value, _sr1.Value | BTF) : (value, value, _sr1.Value | RXNE);
    }

    private void WriteControl(uint value)
    {
        if ((value & SWRST) != 0)
        {
            Reset();
        }

        _cr1.Value = value;
        if (!_cr1.Has(PE) || _cr1.Has(SWRST))
        {
            _cr1.Value &= ~(START | STOP | ACK | POS);
            LeaveBus();
        }
    }

    private void WriteData(uint value)
    {
        if (_sr1.Has(SB))
        {
            (_shifting, _address, _sr1.Value) = ((byte)value, (byte)(value >> 1), _sr1.Value & ~SB);
            Begin(Activity.Address, BitsPerByte);
        }
        else
        {
            (_data, _sr1.Value) = ((byte)value, _sr1.Value & ~(TXE | BTF));
        }
    }

    // In reception, BTF means that a second byte waits in the shift register.
    private uint ReadData()
    {
        byte value = _data;
        bool another = _sr1.Has(BTF) && _sr1.Has(RXNE);
        (_data, _sr1.Value) = (another ? _shifting : _data, _sr1.Value & ~(BTF | (another ? 0 : RXNE)));
        Proceed();
        return value;
    }

    private uint ReadStatus1()
    {
        _addressFlagSeen = _sr1.Has(ADDR);
        return _sr1.Value;
    }

    // ADDR is cleared by a read of SR1 and then of SR2.
    private uint ReadStatus2()
    {
        if (_addressFlagSeen)
        {
            (_addressFlagSeen, _sr1.Value) = (false, _sr1.Value & ~ADDR);
            Proceed();
        }

        return _sr2.Value;
    }
}
