using NfClassB.Images;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>A write-disturb fault: a RAM cell that holds <paramref name="Level"/> flips when that same level is written to it.</summary>
public sealed record RamWriteDisturb(RamBit Cell, bool Level) : FaultSpec, IRamFault
{
    IEnumerable<MemoryRegion> IRamFault.Watched => [Cell.Word];

    protected override string Text => $"ram:{Cell}:disturb{(Level ? 1 : 0)}";

    public override IDisposable Strike(Stm32F4 board) => board.AddRamFault(this);

    void IRamFault.Write(IRamCells cells, uint address, uint value) =>
        cells[address] = Cell.In(cells[address]) == Level && Cell.In(value) == Level ? Cell.With(value, !Level) : value;

    internal static RamWriteDisturb From(FaultFields fields) => new(RamBit.From(fields, 1), fields.Level(3));
}
