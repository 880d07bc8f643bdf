using NfClassB.Images;
using static NfClassB.VirtualBoard.Peripherals.PeripheralBus;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// An SPI master (RM0090 section 28). Frames take their time and reach the selected devices whole, whatever the clock's mode. With none
/// selected, MISO is high.
/// </summary>
public sealed class Spi : Peripheral, ITimed, IDmaRequester
{
    private const uint MSTR = 4, SPE = 1 << 6, RXONLY = 1 << 10, DFF = 1 << 11, BIDIOE = 1 << 14, BIDIMODE = 1 << 15;
    private const uint RXDMAEN = 1, TXDMAEN = 2, ERRIE = 1 << 5, RXNEIE = 1 << 6, TXEIE = 1 << 7;
    private const uint RXNE = 1, TXE = 2, OVR = 1 << 6, BSY = 1 << 7;

    private readonly int _interrupt;
    private readonly ClockSignal _clock;
    private readonly Register _cr1, _cr2, _sr;
    private readonly List<(Pin Select, RegisterDevice Device)> _devices = [];
    private uint _waiting, _shifting, _received;
    private long _doneAt;

    private Spi(Stm32F4 board, uint address, ClockGate gate, int interrupt)
        : base(board, address, 0x24, gate)
    {
        (_interrupt, _clock) = (interrupt, board.Rcc.ClockOf(gate.Bus));
        _cr1 = Define(0x00, writable: 0xFFFF);
        _cr2 = Define(0x04, writable: 0xF7);
        _sr = Define(0x08, TXE, writable: 0, read: ReadStatus);
        Define(0x0C, writable: 0xFFFF, read: ReadData, write: value => (_waiting, _sr.Value) = (value, _sr.Value & ~TXE)); // DR
        Define(0x10, 7, 0xFFFF); // CRCPR
        Define(0x1C, writable: 0); // I2SCFGR: I2S cannot be chosen
    }

    long ITimed.NextEvent => _sr.Has(BSY) ? _clock.TimeOf(_doneAt) : Timeline.Never;

    private bool OnlyReceives => _cr1.Has(BIDIMODE) ? !_cr1.Has(BIDIOE) : _cr1.Has(RXONLY);

    /// <summary>Connects a device, which takes part while a pin is low. Dispose the result to take it off the bus.</summary>
    public IDisposable Attach(Pin select, RegisterDevice device)
    {
        ArgumentNullException.ThrowIfNull(device);
        if (_devices.Count == 0)
        {
            Board.Gpio.Changed -= OnPinChanged;
            Board.Gpio.Changed += OnPinChanged;
        }

        _devices.Add((select, Board.Track(device)));
        return new Undo(() => _devices.Remove((select, device)));
    }

    internal RegisterDevice? DeviceBehind(Pin select) => _devices.FindLast(entry => entry.Select == select).Device;

    bool IDmaRequester.RequestsDma(bool toPeripheral) =>
        toPeripheral ? _cr2.Has(TXDMAEN) && _sr.Has(TXE) : _cr2.Has(RXDMAEN) && _sr.Has(RXNE);

    // One frame at a time, so that DMA gets its turn after each.
    void ITimed.CatchUp()
    {
        if (_sr.Has(BSY) && _clock.Cycles >= _doneAt)
        {
            uint answer = _cr1.Has(DFF) ? (Exchange(_shifting >> 8) << 8) | Exchange(_shifting) : Exchange(_shifting);
            _sr.Value &= ~BSY;
            (_received, _sr.Value) = _sr.Has(RXNE) ? (_received, _sr.Value | OVR) : (answer, _sr.Value | RXNE);
            Proceed();
        }
    }

    internal static Spi[] All(Stm32F4 board) =>
    [
        new(board, 0x40013000, new(Apb2, 12), 35), new(board, 0x40003800, new(Apb1, 14), 36), new(board, 0x40003C00, new(Apb1, 15), 51),
        new(board, 0x40013400, new(Apb2, 13), 84), new(board, 0x40015000, new(Apb2, 20), 85), new(board, 0x40015400, new(Apb2, 21), 86),
    ];

    internal override void Reset()
    {
        base.Reset();
        Proceed();
    }

    internal override void AfterWrite()
    {
        base.AfterWrite();
        Proceed();
    }

    // A master that only receives keeps the clock running. Here it rests once nothing takes the frames.
    private void Proceed()
    {
        if (_cr1.Has(SPE) && _cr1.Has(MSTR) && !_sr.Has(BSY) && (OnlyReceives ? !_sr.Has(OVR) : !_sr.Has(TXE)))
        {
            (_shifting, _sr.Value) = (OnlyReceives ? ushort.MaxValue : _waiting, _sr.Value | BSY | TXE);
            _doneAt = _clock.Cycles + ((_cr1.Has(DFF) ? 16 : 8) * (2 << (int)_cr1.Field(3, 3)));
            Board.Core.Yield();
        }

        Board.Nvic.SetLine(
            _interrupt,
            (_sr.Has(TXE) && _cr2.Has(TXEIE)) || (_sr.Has(RXNE) && _cr2.Has(RXNEIE)) || (_sr.Has(OVR) && _cr2.Has(ERRIE)));
    }

    private uint Exchange(uint sent) =>
        _devices
            .Where(entry => !Board.Gpio.IsHigh(entry.Select))
            .ToList()
            .Aggregate(0xFFu, (miso, entry) => miso & entry.Device.Exchange((byte)sent));

    private void OnPinChanged(PinChange change) =>
        _devices.FindAll(entry => entry.Select == change.Pin).ForEach(entry => entry.Device.BeginTransfer());

    private uint ReadData()
    {
        _sr.Value &= ~RXNE;
        Proceed();
        return _received;
    }

    // OVR is cleared by a read of DR and then of SR.
    private uint ReadStatus()
    {
        uint value = _sr.Value;
        if (_sr.Has(OVR) && !_sr.Has(RXNE))
        {
            _sr.Value &= ~OVR;
            Proceed();
        }

        return value;
    }
}
