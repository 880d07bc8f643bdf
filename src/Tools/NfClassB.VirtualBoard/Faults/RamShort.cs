using NfClassB.Images;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>A bridging fault: two RAM cells are shorted, and both read as <paramref name="Level"/> when either was given it.</summary>
/// <param name="First">One cell.</param>
/// <param name="Second">The other, in the same word or anywhere else.</param>
/// <param name="Level">The level that wins: low for a wired AND, high for a wired OR.</param>
public sealed record RamShort(RamBit First, RamBit Second, bool Level) : FaultSpec, IRamFault
{
    IEnumerable<MemoryRegion> IRamFault.Watched => [First.Word, Second.Word];

    protected override string Text => $"short:{First}:{Second}:{(Level ? "or" : "and")}";

    public override IDisposable Strike(Stm32F4 board) => board.AddRamFault(this);

    uint IRamFault.Read(IRamCells cells, uint address)
    {
        uint word = cells[address];
        if (First.In(cells[First.Address]) == Level || Second.In(cells[Second.Address]) == Level)
        {
            word = address == First.Address ? First.With(word, Level) : word;
            word = address == Second.Address ? Second.With(word, Level) : word;
        }

        return word;
    }

    internal static RamShort From(FaultFields fields)
    {
        RamBit first = RamBit.From(fields, 1), second = RamBit.From(fields, 3);
        return first != second ? new(first, second, fields[5] == "or") : throw fields.Error("A short takes two different cells.");
    }
}
