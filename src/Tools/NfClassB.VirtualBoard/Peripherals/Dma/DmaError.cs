namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>A DMA stream met an address that it cannot reach. As on the chip, it set its transfer-error flag and stopped.</summary>
/// <param name="Stream">Such as <c>DMA2 stream 7</c>.</param>
/// <param name="Peripheral">What the stream served, such as <c>USART1</c>, or <c>memory</c> for a copy.</param>
public sealed record DmaError(string Stream, string Peripheral, uint Address, TimeSpan Time)
{
    /// <summary>The address is in core-coupled memory, which only the core reaches.</summary>
    public bool InCcm => Bus.IsCoreCoupled(Address);

    public override string ToString() => $"{Stream}, serving {Peripheral}, cannot reach 0x{Address:X8}{(InCcm ? " in CCM" : "")}";
}
