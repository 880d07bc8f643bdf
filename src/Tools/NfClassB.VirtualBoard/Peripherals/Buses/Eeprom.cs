namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// An I2C EEPROM of the 24C32 kind, erased at first. A transfer begins with two address bytes, the high one first. Data that follows
/// wraps round inside its page, and is stored from the stop condition on. That takes 5 ms, in which the chip acknowledges nothing.
/// It runs on the board's VDD, and a power cut in those 5 ms leaves each byte of the page old, new or arbitrary.
/// </summary>
public sealed class Eeprom : II2cTarget
{
    private const int AddressBytes = 2, MostBytes = 0x10000;

    private static readonly TimeSpan WriteTime = TimeSpan.FromMilliseconds(5);

    private readonly Stm32F4 _board;
    private readonly byte[] _cells;

    // What the page that is being written is to hold, and what it held.
    private readonly byte[] _newPage, _oldPage;
    private int _pointer, _addressBytesDue;
    private bool _hasData, _isPluggedIn = true;
    private TimeSpan _busyUntil;

    internal Eeprom(Stm32F4 board, int size, int pageSize)
    {
        if (!int.IsPow2(size) || !int.IsPow2(pageSize) || size > MostBytes || pageSize > size)
        {
            throw new ArgumentException($"An EEPROM has up to {MostBytes} bytes in whole pages, and both sizes are powers of two.");
        }

        (_board, _cells, _newPage, _oldPage) = (board, new byte[size], new byte[pageSize], new byte[pageSize]);
        Content.Fill(byte.MaxValue);
        board.WasReset += OnReset;
    }

    /// <summary>The cells, to read or to change without the bus.</summary>
    public Span<byte> Content => _cells;

    bool II2cTarget.IsPluggedIn
    {
        get => _isPluggedIn;
        set => (_isPluggedIn, _hasData) = (value, _hasData && value);
    }

    private bool IsBusy => _board.Now < _busyUntil;

    private int PageStart => _pointer - (_pointer % _newPage.Length);

    private Span<byte> Page => Content.Slice(PageStart, _newPage.Length);

    bool II2cTarget.Begin()
    {
        (_addressBytesDue, _hasData) = (AddressBytes, false);
        return _isPluggedIn && !IsBusy;
    }

    void II2cTarget.Write(byte value)
    {
        if (_addressBytesDue > 0)
        {
            _pointer = ((_pointer << 8) | value) % _cells.Length;
            _addressBytesDue--;
            Page.CopyTo(_newPage);
            return;
        }

        _newPage[_pointer - PageStart] = value;
        (_pointer, _hasData) = (PageStart + ((_pointer + 1) % _newPage.Length), true);
    }

    byte II2cTarget.Read()
    {
        byte value = _cells[_pointer];
        _pointer = (_pointer + 1) % _cells.Length;
        return value;
    }

    void II2cTarget.Stop()
    {
        if (_hasData)
        {
            Page.CopyTo(_oldPage);
            _newPage.CopyTo(Page);
            (_busyUntil, _hasData) = (_board.Now + WriteTime, false);
        }
    }

    // It works at any voltage at which the chip does, so only a power-down stops it.
    private void OnReset(BoardReset reset)
    {
        _hasData = false;
        if (reset.Cause != ResetCause.PowerOn)
        {
            return;
        }

        for (int i = 0; IsBusy && i < _newPage.Length; i++)
        {
            uint noise = _board.Noise.NextWord();
            Page[i] = (noise % 3) switch { 0 => _oldPage[i], 1 => _newPage[i], _ => (byte)(noise >> 8) };
        }

        (_pointer, _busyUntil) = (0, TimeSpan.Zero);
    }
}
