namespace NfClassB.VirtualBoard.Faults;

/// <summary>Two flash bits inverted at once.</summary>
public sealed record FlashDoubleFlip(FlashFlip First, FlashFlip Second) : FaultSpec
{
    protected override string Text => $"flash:0x{First.Address:X8}:{First.Bit}:0x{Second.Address:X8}:{Second.Bit}:flip";

    public override IDisposable Strike(Stm32F4 board) => StrikeAll(board, [First, Second]);

    internal static IDisposable StrikeAll(Stm32F4 board, IEnumerable<FlashFlip> flips)
    {
        List<IDisposable> repairs = [.. flips.Select(flip => flip.Strike(board))];
        return new Undo(() => repairs.ForEach(repair => repair.Dispose()));
    }

    internal static FlashDoubleFlip From(FaultFields fields)
    {
        FlashFlip first = FlashFlip.From(fields), second = new(fields.FlashWord(3), fields.Bit(4));
        return first != second ? new(first, second) : throw fields.Error("Name two different bits.");
    }
}
