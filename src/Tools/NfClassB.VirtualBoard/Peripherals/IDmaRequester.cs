namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>A peripheral that paces the DMA streams which point at it.</summary>
internal interface IDmaRequester
{
    bool RequestsDma(bool toPeripheral);
}
