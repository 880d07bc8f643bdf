namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>A peripheral that paces the DMA streams which point at it.</summary>
internal interface IDmaRequester
{
    bool RequestsDma(bool toPeripheral);

    /// <summary>Tells how many items a stream has yet to read from it: when the stream starts, and after each item.</summary>
    void OnItemsLeft(uint items)
    {
    }
}
