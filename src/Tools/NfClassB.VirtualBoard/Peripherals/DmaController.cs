namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The status registers of DMA1 or DMA2 (RM0090 section 10), and its eight streams.</summary>
internal sealed class DmaController : Peripheral
{
    private static readonly int[] FlagShifts = [0, 6, 16, 22];

    [NotSaved]
    private readonly DmaStream[] _streams;

    public DmaController(Stm32F4 board, string name, uint address, int gateBit, int[] interrupts, bool copiesMemory)
        : base(board, address, 0x10, new(PeripheralBus.Ahb1, gateBit))
    {
        _streams = [.. interrupts.Select((interrupt, index) => new DmaStream(board, $"{name} stream {index}", address + 0x10 + (0x18 * (uint)index), Gate, interrupt, copiesMemory))];
        for (int half = 0; half < 2; half++)
        {
            (DmaStream Stream, int Shift)[] group = [.. _streams.Skip(4 * half).Zip(FlagShifts)];
            Define(4 * (uint)half, writable: 0, read: () => group.Aggregate(0u, (flags, entry) => flags | (entry.Stream.Flags << entry.Shift))); // LISR, HISR
            Define(8 + (4 * (uint)half), write: value => Array.ForEach(group, entry => entry.Stream.ClearFlags(value >> entry.Shift))); // LIFCR, HIFCR
        }
    }

    public IReadOnlyList<DmaStream> Streams => _streams;
}
