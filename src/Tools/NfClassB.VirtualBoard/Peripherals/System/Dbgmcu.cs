namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// The chip's identity and debug freeze bits (RM0090 section 38.16). The core is never halted, so nothing freezes. Only a power reset
/// clears the registers: a power-on, a brown-out or standby.
/// </summary>
internal sealed class Dbgmcu : Peripheral
{
    private const uint Revision = 0x20010000, DBG_STOP = 2, DBG_STANDBY = 4;

    private readonly Register _cr;

    public Dbgmcu(Stm32F4 board)
        : base(board, 0xE0042000, 0x10)
    {
        Define(0x00, Revision | board.Description.DeviceId, writable: 0); // IDCODE
        _cr = Define(0x04);
        DefineArray(0x08, 2); // APB1_FZ, APB2_FZ
    }

    /// <summary>A chip would keep its clock running in that mode.</summary>
    public bool KeepsClock(bool inStandby) => _cr.Has(inStandby ? DBG_STANDBY : DBG_STOP);

    internal override void Reset()
    {
    }

    internal override void LoseCorePower() => base.Reset();

    internal override void LoseVdd() => base.Reset();
}
