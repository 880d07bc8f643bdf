namespace NfClassB.VirtualBoard.Faults;

/// <summary>The CRC unit ignores the words that it is fed.</summary>
public sealed record CrcFrozen : FaultSpec
{
    protected override string Text => "crc:frozen";

    public override IDisposable Strike(Stm32F4 board) => Break(board, (state, _, _) => state);

    internal static IDisposable Break(Stm32F4 board, Func<uint, uint, uint, uint> defect)
    {
        Func<uint, uint, uint, uint>? before = board.Crc.Defect;
        board.Crc.Defect = defect;
        return new Undo(() => board.Crc.Defect = before);
    }
}
