using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;
using static NfClassB.Campaign.Dice;

namespace NfClassB.Campaign;

/// <summary>Faults in RAM cells, between them and on the address lines.</summary>
internal sealed class RamFaults(Terrain terrain, Dice dice)
{
    private const uint Block = 16, Window = 2 * Block;

    private static readonly (CouplingCause Cause, CouplingEffect Effect)[] Couplings =
    [
        .. from cause in Enum.GetValues<CouplingCause>()
           from effect in Enum.GetValues<CouplingEffect>()
           where cause is CouplingCause.Rise or CouplingCause.Fall || effect != CouplingEffect.Invert
           select (cause, effect),
    ];

    private readonly AddressRange[] _ram = [.. terrain.Board.Ram.Select(region => region.Range)];

    public IEnumerable<FaultKind> Kinds()
    {
        AddressRange[] edges = [.. terrain.Subsets.SelectMany(subset => new[] { subset.First((int)Block), new(subset.End + 1 - Block, subset.End) })];
        uint[] bufferEdges = [.. terrain.BackupBuffer.SelectMany(buffer => new[] { buffer.Start - Block, buffer.Start, buffer.End + 1, buffer.End + 1 + Block })];
        AddressRange[] live = [.. terrain.LiveStack, .. terrain.KernelData, .. terrain.BackupBuffer];
        FaultClass cells = FaultClass.RamCells, coupling = FaultClass.RamCoupling, lines = FaultClass.AddressLines;
        return
        [
            .. terrain.Board.Ram.Select(region => new FaultKind(cells, region.Name, 300 / _ram.Length, 18_000 / _ram.Length, CellFaults([region.Range]))),
            new(cells, "backup buffer", 60, FaultKind.Every, EveryCellFault(terrain.BackupBuffer)),
            new(cells, "live stack", 40, 1_200, EveryCellFault(terrain.LiveStack)),
            new(cells, "kernel variables and arguments", 40, 1_200, EveryCellFault(terrain.KernelData)),
            new(cells, "subset edges", 60, FaultKind.Every, EveryCellFault(edges)),
            new(coupling, "inside a word", 150, 6_000, Couple(_ram, () => Twice(dice.WordIn(_ram)))),
            new(coupling, "inside a window", 100, 7_000, Couple(_ram, InsideWindow)),
            new(coupling, "across a window's edge", 100, 6_000, Couple(_ram, () => Across(WindowEdge()))),
            new(coupling, "across a step's edge", 100, 3_000, Couple(terrain.StepEdges, () => Across(dice.OneOf(terrain.StepEdges)))),
            new(coupling, "across the backup buffer's edges", 30, 600, Couple(bufferEdges, () => Across(dice.OneOf(bufferEdges)))),
            new(coupling, "in the stack, variables and buffer", 20, 300, Couple(live, () => InBlockOf(dice.WordIn(live)))),
            new(FaultClass.DistantCoupling, "no window in common", 50, 1_000, Couple(_ram, Distant)),
            new(lines, "stuck line", FaultKind.Every, FaultKind.Every, dice.Shuffle(LineFaults().Where(fault => fault.ShortedTo is null))),
            new(lines, "shorted pair", 60, FaultKind.Every, dice.Shuffle(LineFaults().Where(fault => fault.ShortedTo is not null))),
        ];
    }

    /// <summary>Stuck at 0 and at 1, and both transition faults.</summary>
    private static FaultSpec[] FaultsOf(RamBit cell) =>
        [new RamStuckBit(cell.Address, cell.Bit, false), new RamStuckBit(cell.Address, cell.Bit, true), new RamTransition(cell, false), new RamTransition(cell, true)];

    private static (uint, uint) Twice(uint word) => (word, word);

    private IEnumerable<FaultSpec> CellFaults(AddressRange[] ranges) => Series(ranges, () => dice.OneOf(FaultsOf(dice.CellIn(ranges))));

    private FaultSpec[] EveryCellFault(IEnumerable<AddressRange> ranges) => dice.Shuffle(
        from range in ranges
        from bit in Enumerable.Range(0, 8 * (int)range.Size)
        from fault in FaultsOf(new(range.Start + (uint)(bit / 32 * 4), bit % 32))
        select fault);

    private IEnumerable<FaultSpec> Couple<T>(IReadOnlyList<T> places, Func<(uint, uint)> words) => Series(places, () =>
    {
        (uint one, uint other) = words();
        (uint aggressor, uint victim) = dice.Coin() ? (one, other) : (other, one);
        (CouplingCause cause, CouplingEffect effect) = dice.OneOf(Couplings);
        return new RamCoupling(new(aggressor, dice.Bit()), cause, new(victim, dice.Bit()), effect);
    }).Where(fault => fault.Aggressor != fault.Victim);

    private uint WordOfBlock(uint block) => block + (4 * (uint)dice.Below((int)Block / 4));

    private (uint, uint) InBlockOf(uint word) => (word, WordOfBlock(word & ~(Block - 1)));

    private (uint, uint) InsideWindow()
    {
        uint word = dice.WordIn(_ram);
        return (word, word ^ (4 * (uint)(1 + dice.Below(((int)Window / 4) - 1))));
    }

    // Where two windows would meet if they did not overlap.
    private uint WindowEdge() => dice.WordIn([.. _ram.Select(ram => ram with { Start = ram.Start + Window })]) & ~(Window - 1);

    private (uint, uint) Across(uint edge) => (WordOfBlock(edge - Block), WordOfBlock(edge));

    // Any distance from one window up to half the RAM, evenly over the powers of two.
    private (uint, uint) Distant()
    {
        AddressRange ram = dice.OneOf(_ram);
        uint distance = Window << dice.Below(System.Numerics.BitOperations.Log2((uint)ram.Size / Window));
        uint word = dice.WordIn(ram with { End = ram.End - distance });
        return (word, word + distance);
    }

    private IEnumerable<AddressLineFault> LineFaults() =>
        from ram in terrain.Board.Ram
        from line in Enumerable.Range(AddressLineFault.FirstLine, AddressLineFault.LastLine(ram) - AddressLineFault.FirstLine + 1)
        from other in Enumerable.Range(line, AddressLineFault.LastLine(ram) - line + 1)
        from level in (bool[])[false, true]
        select new AddressLineFault(ram, line, other == line ? null : other, level);
}
