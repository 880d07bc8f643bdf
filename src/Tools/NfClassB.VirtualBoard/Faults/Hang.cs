namespace NfClassB.VirtualBoard.Faults;

/// <summary>The application stops making progress. See <see cref="Stm32F4.ApplicationHangs"/>.</summary>
public sealed record Hang : FaultSpec
{
    protected override string Text => "hang";

    public override IDisposable Strike(Stm32F4 board)
    {
        board.ApplicationHangs = true;
        return new Undo(() => board.ApplicationHangs = false);
    }
}
