using NfClassB.Images;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>A RAM cell that cannot change to <paramref name="Level"/>, though it can hold it and leave it.</summary>
public sealed record RamTransition(RamBit Cell, bool Level) : FaultSpec, IRamFault
{
    IEnumerable<MemoryRegion> IRamFault.Watched => [Cell.Word];

    protected override string Text => $"ram:{Cell}:{(Level ? "norise" : "nofall")}";

    public override IDisposable Strike(Stm32F4 board) => board.AddRamFault(this);

    void IRamFault.Write(IRamCells cells, uint address, uint value) =>
        cells[address] = Cell.In(cells[address]) == Level ? value : Cell.With(value, !Level);

    internal static RamTransition From(FaultFields fields) => new(RamBit.From(fields, 1), fields[3] == "norise");
}
