namespace NfClassB.VirtualBoard.Faults;

/// <summary>One flash bit inverted. Inject it after loading the image.</summary>
public sealed record FlashFlip(uint Address, int Bit) : FaultSpec
{
    protected override string Text => $"flash:0x{Address:X8}:{Bit}:flip";

    public override IDisposable Strike(Stm32F4 board)
    {
        Flip();
        return new Undo(Flip);

        void Flip() => board.Flash.Write(Address, BitConverter.GetBytes(board.Read32(Address) ^ (1u << Bit)));
    }

    internal static FlashFlip From(FaultFields fields) => new(fields.FlashWord(1), fields.Bit(2));
}
