namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The power controller (RM0090 section 5). Regulators are ready at once, and Stop and Standby are plain sleep.</summary>
public sealed class Pwr : Peripheral
{
    private const uint DBP = 1 << 8, ODEN = 1 << 16, ODSWEN = 1 << 17, BRR = 1 << 3, BRE = 1 << 9, VOSRDY = 1 << 14;

    private readonly Register _cr, _csr;

    internal Pwr(Stm32F4 board)
        : base(board, 0x40007000, 0x08, new(PeripheralBus.Apb1, 28))
    {
        _cr = Define(0x00, 0xC000, 0xFEFF3);
        _csr = Define(0x04, writable: 0x300, read: () => _csr!.Value | VOSRDY | (_cr.Value & (ODEN | ODSWEN)) | (_csr.Has(BRE) ? BRR : 0));
    }

    internal bool BackupDomainWritable => _cr.Has(DBP);
}
