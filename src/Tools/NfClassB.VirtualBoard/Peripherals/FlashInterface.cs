namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The flash interface (RM0090 section 3). Programming and erasing take no time.</summary>
public sealed class FlashInterface : Peripheral
{
    private const uint Key1 = 0x45670123, Key2 = 0xCDEF89AB, PG = 1, SER = 2, MER = 4, MER1 = 1 << 15, STRT = 1 << 16, EOPIE = 1 << 24, LOCK = 1u << 31;
    private const uint EOP = 1, PGPERR = 1 << 6, PGSERR = 1 << 7, KiB = 1024, BankSize = 1024 * KiB;

    private readonly Register _cr;
    private uint _status, _lastKey;

    internal FlashInterface(Stm32F4 board)
        : base(board, 0x40023C00, 0x1C)
    {
        Define(0x00, writable: 0x1F0F); // ACR
        Define(0x04, write: WriteKey); // KEYR
        Define(0x08, writable: 0); // OPTKEYR: the option bytes stay locked
        Define(0x0C, read: () => _status, write: value => _status &= ~value); // SR
        _cr = Define(0x10, LOCK, write: WriteControl);
        Define(0x14, 0x0FFFAAED, writable: 0); // OPTCR
        Define(0x18, 0x0FFF0000, writable: 0); // OPTCR1
    }

    /// <summary>A store from the bus into flash. It can only clear bits.</summary>
    internal void Store(uint address, int size, uint value)
    {
        if (!_cr.Has(PG) || size != 1 << (int)_cr.Field(8, 2))
        {
            _status |= _cr.Has(PG) ? PGPERR : PGSERR;
            return;
        }

        Span<byte> bytes = stackalloc byte[size];
        for (int i = 0; i < size; i++)
        {
            bytes[i] = (byte)(Board.Flash.Block.Slice(address, size)[i] & (value >> (8 * i)));
        }

        Board.Flash.Write(address, bytes);
        _status |= _cr.Has(EOPIE) ? EOP : 0;
    }

    internal override void Reset()
    {
        base.Reset();
        _status = _lastKey = 0;
    }

    private void WriteKey(uint key)
    {
        _cr.Value &= _lastKey == Key1 && key == Key2 ? ~LOCK : uint.MaxValue;
        _lastKey = key;
    }

    private void WriteControl(uint value)
    {
        if (_cr.Has(LOCK))
        {
            return;
        }

        _cr.Value = value & ~STRT;
        if ((value & STRT) != 0)
        {
            // A bank has four sectors of 16 KiB, one of 64 KiB, and then sectors of 128 KiB.
            uint sector = _cr.Field(3, 4), bank = _cr.Field(7, 1) * BankSize;
            (uint offset, uint size) = sector switch { < 4 => (sector * 16, 16u), 4 => (64u, 64u), _ => ((sector - 4) * 128, 128u) };
            EraseIf(SER, bank + (offset * KiB), size * KiB);
            EraseIf(MER, 0, BankSize);
            EraseIf(MER1, BankSize, BankSize);
        }
    }

    private void EraseIf(uint request, uint offset, uint size)
    {
        if (_cr.Has(request) && offset < Board.Description.Flash.Size)
        {
            Board.Flash.Erase(Board.Description.Flash.Start + offset, (int)Math.Min(size, Board.Description.Flash.Size - offset));
            _status |= _cr.Has(EOPIE) ? EOP : 0;
        }
    }
}
