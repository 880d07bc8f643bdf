using static NfClassB.VirtualBoard.Peripherals.PeripheralBus;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// A USART in asynchronous mode (RM0090 section 30). The far end always matches its baud rate and frame, so no line error comes.
/// </summary>
public sealed class Usart : Peripheral, ITimed, IDmaRequester
{
    private const uint ORE = 1 << 3, IDLE = 1 << 4, RXNE = 1 << 5, TC = 1 << 6, TXE = 1 << 7;
    private const uint RE = 1 << 2, TE = 1 << 3, M = 1 << 12, UE = 1 << 13, OVER8 = 1 << 15, DMAR = 1 << 6, DMAT = 1 << 7;

    private readonly int _interrupt;
    private readonly ClockSignal _clock;
    private readonly Register _sr, _brr, _cr1, _cr2, _cr3;
    private readonly List<byte> _incoming = [];
    private byte _received, _waiting;
    private byte? _shifting;
    private long _sentAt, _arrivesAt;

    // The line counts as idle one frame after a byte, and once only. A read of SR and then of DR clears the flag.
    private long? _idleAt;
    private bool _idleWasSeen;

    private Usart(Stm32F4 board, string name, uint address, ClockGate gate, int interrupt)
        : base(board, address, 0x1C, gate)
    {
        (Name, _interrupt, _clock) = (name, interrupt, board.Rcc.ClockOf(gate.Bus));
        _sr = Define(0x00, TXE | TC, RXNE | TC, ReadStatus, write: value => _sr!.Value &= value);
        Define(0x04, read: ReadData, write: WriteData); // DR
        _brr = Define(0x08, writable: 0xFFFF);
        _cr1 = Define(0x0C, writable: 0xBFFF);
        _cr2 = Define(0x10, writable: 0x7F7F);
        _cr3 = Define(0x14, writable: 0xFFF);
        Define(0x18, writable: 0xFFFF); // GTPR
    }

    /// <summary>A byte has left the TX pin.</summary>
    public event Action<byte>? Sent;

    public string Name { get; }

    public bool IsReceiving => _cr1.Has(UE) && _cr1.Has(RE) && IsClocked;

    public bool IsSending => _shifting is not null;

    long ITimed.NextEvent =>
        Math.Min(
            _shifting is null ? Timeline.Never : _clock.TimeOf(_sentAt),
            _incoming.Count > 0 ? _clock.TimeOf(_arrivesAt) : _idleAt is long idle ? _clock.TimeOf(idle) : Timeline.Never);

    private long BitCycles => Math.Max(8, _cr1.Has(OVER8) ? (_brr.Field(4, 12) * 8) + _brr.Field(0, 3) : _brr.Value);

    // The start bit, eight or nine more, and 1, 0.5, 2 or 1.5 stop bits.
    private long FrameCycles =>
        (BitCycles * (_cr1.Has(M) ? 10 : 9)) + (BitCycles * (_cr2.Field(12, 2) switch { 0 => 2, 1 => 1, 2 => 4, _ => 3 }) / 2);

    /// <summary>Puts bytes on the RX pin, one after another.</summary>
    public void Receive(ReadOnlySpan<byte> bytes)
    {
        _arrivesAt = _incoming.Count == 0 ? _clock.Cycles + FrameCycles : _arrivesAt;
        _incoming.AddRange(bytes);
        Board.Inputs += IsReceiving ? 1 : 0;
        Board.Core.Yield();
    }

    bool IDmaRequester.RequestsDma(bool toPeripheral) => toPeripheral ? _cr3.Has(DMAT) && _sr.Has(TXE) : _cr3.Has(DMAR) && _sr.Has(RXNE);

    void ITimed.CatchUp()
    {
        while (_shifting is byte done && _clock.Cycles >= _sentAt)
        {
            (_shifting, _sentAt) = (_sr.Has(TXE) ? null : _waiting, _sentAt + FrameCycles);
            _sr.Value |= _shifting is null ? TC : TXE;
            UpdateInterrupt();
            Sent?.Invoke(done);
        }

        for (; _incoming.Count > 0 && _clock.Cycles >= _arrivesAt; _arrivesAt += FrameCycles)
        {
            if (IsReceiving)
            {
                (_received, _sr.Value) = _sr.Has(RXNE) ? (_received, _sr.Value | ORE) : (_incoming[0], _sr.Value | RXNE);
                _idleAt = _arrivesAt + FrameCycles;
                UpdateInterrupt();
            }

            _incoming.RemoveAt(0);
        }

        if (_idleAt is long idle && _incoming.Count == 0 && _clock.Cycles >= idle)
        {
            (_idleAt, _sr.Value) = (null, _sr.Value | (IsReceiving ? IDLE : 0));
            UpdateInterrupt();
        }
    }

    internal static Usart[] All(Stm32F4 board) =>
    [
        new(board, "USART1", 0x40011000, new(Apb2, 4), 37),
        new(board, "USART2", 0x40004400, new(Apb1, 17), 38),
        new(board, "USART3", 0x40004800, new(Apb1, 18), 39),
        new(board, "UART4", 0x40004C00, new(Apb1, 19), 52),
        new(board, "UART5", 0x40005000, new(Apb1, 20), 53),
        new(board, "USART6", 0x40011400, new(Apb2, 5), 71),
    ];

    internal override void Reset()
    {
        base.Reset();
        (_shifting, _idleAt, _idleWasSeen) = (null, null, false);
        UpdateInterrupt();
    }

    internal override void AfterWrite()
    {
        base.AfterWrite();
        UpdateInterrupt();
    }

    private uint ReadStatus()
    {
        _idleWasSeen = _sr.Has(IDLE);
        return _sr.Value;
    }

    private uint ReadData()
    {
        _sr.Value &= ~(RXNE | ORE | (_idleWasSeen ? IDLE : 0));
        _idleWasSeen = false;
        UpdateInterrupt();
        return _received;
    }

    private void WriteData(uint value)
    {
        if (!_cr1.Has(UE) || !_cr1.Has(TE))
        {
            return;
        }

        _sr.Value &= _shifting is null ? ~TC : ~TXE;
        _waiting = (byte)value;
        if (_shifting is null)
        {
            (_shifting, _sentAt) = (_waiting, _clock.Cycles + FrameCycles);
        }
    }

    // CR1's interrupt enables are at the positions of their flags. RXNEIE also covers ORE.
    private void UpdateInterrupt() =>
        Board.Nvic.SetLine(_interrupt, _sr.Has(_cr1.Value & (IDLE | RXNE | TC | TXE)) || (_sr.Has(ORE) && _cr1.Has(RXNE)));
}
