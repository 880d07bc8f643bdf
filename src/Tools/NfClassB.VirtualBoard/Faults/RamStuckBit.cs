using NfClassB.Images;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>One RAM cell that always reads the same.</summary>
public sealed record RamStuckBit(uint Address, int Bit, bool Level) : FaultSpec, IRamFault
{
    IEnumerable<MemoryRegion> IRamFault.Watched => [new("stuck word", Address, 4)];

    protected override string Text => $"ram:0x{Address:X8}:{Bit}:stuck{(Level ? 1 : 0)}";

    public override IDisposable Strike(Stm32F4 board) => board.AddRamFault(this);

    uint IRamFault.Read(IRamCells cells, uint address) => Level ? cells[address] | (1u << Bit) : cells[address] & ~(1u << Bit);

    internal static RamStuckBit From(FaultFields fields) => new(fields.RamWord(1), fields.Bit(2), fields.Level(3));
}
