namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The system configuration controller (RM0090 section 9). Address zero always shows flash.</summary>
public sealed class Syscfg : Peripheral
{
    [NotSaved]
    private readonly Register[] _exticr;

    internal Syscfg(Stm32F4 board)
        : base(board, 0x40013800, 0x24, new(PeripheralBus.Apb2, 14))
    {
        Define(0x00); // MEMRMP
        Define(0x04); // PMC
        _exticr = DefineArray(0x08, 4, writable: 0xFFFF);
        Define(0x20, writable: 1); // CMPCR
    }

    internal int PortOfLine(int line) => (int)_exticr[line / 4].Field(4 * (line % 4), 4);
}
