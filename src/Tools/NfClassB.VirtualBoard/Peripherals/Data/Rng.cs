namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The random number generator (RM0090 section 24). Every board gives the same sequence, so that runs repeat.</summary>
internal sealed class Rng : Peripheral
{
    private const uint RNGEN = 4, DRDY = 1;

    private readonly Register _cr;
    private uint _state = 0x2545F491;

    public Rng(Stm32F4 board)
        : base(board, 0x50060800, 0x0C, new(PeripheralBus.Ahb2, 6))
    {
        _cr = Define(0x00, writable: 0xC);
        Define(0x04, writable: 0, read: () => _cr.Has(RNGEN) ? DRDY : 0); // SR
        Define(0x08, writable: 0, read: () => _cr.Has(RNGEN) ? Xorshift() : 0); // DR
    }

    private uint Xorshift()
    {
        _state ^= _state << 13;
        _state ^= _state >> 17;
        return _state ^= _state << 5;
    }
}
