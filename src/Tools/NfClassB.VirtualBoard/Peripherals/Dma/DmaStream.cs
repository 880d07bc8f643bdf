namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// One DMA stream (RM0090 section 10). It moves an item at a time, of the peripheral's size, with no FIFO. A USART, SPI, I2C or ADC
/// at the peripheral address paces it, whatever CHSEL says. Any other peripheral is taken to ask every ten microseconds.
/// </summary>
internal sealed class DmaStream : Peripheral, ITimed
{
    private const uint EN = 1, CIRC = 1 << 8, PINC = 1 << 9, MINC = 1 << 10, DBM = 1 << 18, CT = 1 << 19, InterruptEnables = 0x1E;
    private const uint TEIF = 1 << 3, HTIF = 1 << 4, TCIF = 1 << 5, ToMemory = 0, ToPeripheral = 1, MemoryToMemory = 2;
    private const int CyclesPerCopy = 8, RequestsPerSecond = 100_000;

    private readonly int _interrupt;
    private readonly bool _copiesMemory;
    private readonly Register _cr, _ndtr, _par, _m0ar, _m1ar;
    private IDmaRequester? _requester;
    private uint _items;
    private long _dueAt;
    private bool _moving;

    public DmaStream(Stm32F4 board, string name, uint address, ClockGate? gate, int interrupt, bool copiesMemory)
        : base(board, address, 0x18, gate)
    {
        (Name, _interrupt, _copiesMemory) = (name, interrupt, copiesMemory);
        _cr = Define(0x00, writable: 0x0FEFFFFF, write: WriteControl).Stores(flip: UpsetControl);
        _ndtr = Setting(0x04, 0xFFFF, () => false);
        _par = Setting(0x08, uint.MaxValue, () => false);
        _m0ar = Setting(0x0C, uint.MaxValue, () => _cr.Has(DBM) && _cr.Has(CT));
        _m1ar = Setting(0x10, uint.MaxValue, () => _cr.Has(DBM) && !_cr.Has(CT));
        Define(0x14, 0x21, 0x87); // FCR
    }

    public string Name { get; }

    public uint Flags { get; private set; }

    public long NextEvent =>
        !IsActive ? Timeline.Never : _requester is null ? Board.Rcc.Hclk.TimeOf(_dueAt) : IsRequested ? Board.Time.Now : Timeline.Never;

    private bool IsActive => _cr.Has(EN) && _ndtr.Value != 0;

    private bool IsRequested => _requester?.RequestsDma(Direction == ToPeripheral) ?? Board.Rcc.Hclk.Cycles >= _dueAt;

    private uint Direction => _cr.Field(6, 2);

    private long Interval => Direction == MemoryToMemory ? CyclesPerCopy : Math.Max(1, (long)(Board.Rcc.Hclk.Hz / RequestsPerSecond));

    public void CatchUp()
    {
        // A stream may point at its own registers, or at RCC's, whose accesses come back here.
        while (!_moving && IsActive && IsRequested)
        {
            _moving = true;
            _dueAt += Interval;
            MoveItem();
            UpdateInterrupt();
            _moving = false;
        }
    }

    public void Resume() => _dueAt = Board.Rcc.Hclk.Cycles + Interval;

    public void ClearFlags(uint flags)
    {
        Flags &= ~flags;
        UpdateInterrupt();
    }

    internal override void Reset()
    {
        base.Reset();
        ClearFlags(uint.MaxValue);
    }

    private Register Setting(uint offset, uint writable, Func<bool> isOpenWhileEnabled)
    {
        Register register = null!;
        return register = Define(
            offset, writable: writable, write: value => register.Value = !_cr.Has(EN) || isOpenWhileEnabled() ? value : register.Value)
            .Stores();
    }

    private void UpsetControl(uint bit)
    {
        if (bit == EN)
        {
            WriteControl(_cr.Value ^ EN);
        }
        else
        {
            _cr.Value ^= bit;
            UpdateInterrupt();
        }
    }

    private void WriteControl(uint value)
    {
        if (_cr.Has(EN))
        {
            _cr.Value = (_cr.Value & ~(EN | InterruptEnables)) | (value & (EN | InterruptEnables));
            Flags |= _cr.Has(EN) ? 0 : TCIF;
        }
        else
        {
            _cr.Value = value;
            _requester = Direction == MemoryToMemory
                ? null
                : Board.Peripherals.FirstOrDefault(other => other.RegisterAt(_par.Value) is not null) as IDmaRequester;
            (_items, _dueAt) = (_ndtr.Value, Board.Rcc.Hclk.Cycles + Interval);
            TellItemsLeft(IsActive);
            if (IsActive && Direction != MemoryToMemory && CoreIsExecuting)
            {
                NoteUnmodelledPace();
            }
        }

        UpdateInterrupt();
    }

    private void NoteUnmodelledPace()
    {
        if (_requester is not Peripheral source)
        {
            Board.Features.Add(Name, $"the pace of requests for a transfer with {PeripheralNames.At(_par.Value)}");
        }
        else if (Board.Description.DeviceId == DmaChannels.DeviceId
            && !DmaChannels.Connects(BaseAddress, _cr.Field(25, 3), source.BaseAddress, Direction == ToPeripheral))
        {
            Board.Features.Add(
                Name, $"the selection of channel {_cr.Field(25, 3)}, on which a chip has no request from {PeripheralNames.At(_par.Value)}");
        }
    }

    private void MoveItem()
    {
        int size = 1 << (int)Math.Min(_cr.Field(11, 2), 2);
        uint offset = (_items - _ndtr.Value) * (uint)size, alignment = (uint)-size;
        uint peripheral = (_par.Value + (_cr.Has(PINC) ? offset : 0)) & alignment;
        uint memory = ((_cr.Has(DBM) && _cr.Has(CT) ? _m1ar : _m0ar).Value + (_cr.Has(MINC) ? offset : 0)) & alignment;
        (uint from, uint to) = Direction is ToMemory or MemoryToMemory ? (peripheral, memory) : (memory, peripheral);
        if ((Direction == MemoryToMemory && !_copiesMemory) || Bus.IsCoreCoupled(from) || !Board.Bus.TryRead(from, size, out uint item))
        {
            Fail(from);
            return;
        }

        if (Bus.IsCoreCoupled(to) || !Board.Bus.TryWrite(to, size, item))
        {
            Fail(to);
            return;
        }

        _ndtr.Value--;
        Flags |= (_ndtr.Value == _items / 2 ? HTIF : 0) | (_ndtr.Value == 0 ? TCIF : 0);
        TellItemsLeft(true);
        if (_ndtr.Value == 0 && _cr.Has(CIRC | DBM) && Direction != MemoryToMemory)
        {
            (_ndtr.Value, _cr.Value) = (_items, _cr.Value ^ (_cr.Has(DBM) ? CT : 0));
        }
        else if (_ndtr.Value == 0)
        {
            _cr.Value &= ~EN;
        }
    }

    private void TellItemsLeft(bool isDue)
    {
        if (isDue && Direction == ToMemory)
        {
            _requester?.OnItemsLeft(_ndtr.Value);
        }
    }

    private void Fail(uint address)
    {
        (Flags, _cr.Value) = (Flags | TEIF, _cr.Value & ~EN);
        Board.Report(new(Name, Direction == MemoryToMemory ? "memory" : PeripheralNames.At(_par.Value), address, Board.Now));
    }

    // Each interrupt enable is one bit below its flag.
    private void UpdateInterrupt() => Board.Nvic.SetLine(_interrupt, _cr.Has((Flags >> 1) & InterruptEnables));
}
