namespace NfClassB.VirtualBoard;

/// <summary>The first access to a register that the board does not model. It reads as zero and ignores writes.</summary>
public sealed record UnmodelledAccess(uint Address, bool IsWrite, uint Pc, TimeSpan Time)
{
    public override string ToString() => $"{(IsWrite ? "write to" : "read of")} 0x{Address:X8} near PC 0x{Pc:X8}";
}
