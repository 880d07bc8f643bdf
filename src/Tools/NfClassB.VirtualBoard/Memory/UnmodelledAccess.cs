namespace NfClassB.VirtualBoard;

/// <summary>
/// The first access to a register that the board does not model, and how it has been read since. It reads as zero and ignores writes.
/// </summary>
public sealed record UnmodelledAccess(uint Address, bool IsWrite, uint Pc, TimeSpan Time)
{
    /// <summary>Whose register it is, such as <c>CAN1</c>.</summary>
    public string Peripheral => PeripheralNames.At(Address);

    /// <summary>How often it has been read, across resets.</summary>
    public long Reads { get; init; }

    /// <summary>When it was last read, or null if it never was.</summary>
    public TimeSpan? LastRead { get; init; }

    /// <summary>The start of the straight run of code that last read it.</summary>
    public uint LastReadPc { get; init; }

    /// <summary>The reads since the last write or long pause.</summary>
    internal Polls Polls { get; init; }

    public override string ToString() => $"{(IsWrite ? "write to" : "read of")} 0x{Address:X8} ({Peripheral}) near PC 0x{Pc:X8}";
}
