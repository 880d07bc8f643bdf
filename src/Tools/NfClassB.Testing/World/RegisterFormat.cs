namespace NfClassB.Testing;

/// <summary>How a number lies in one of a device's registers, or in two that follow each other.</summary>
internal sealed record RegisterFormat(string Name, int Bytes, bool IsSigned, bool HighByteFirst)
{
    public static IReadOnlyList<RegisterFormat> All { get; } =
    [
        new("uint8", 1, false, true), new("int8", 1, true, true),
        new("uint16be", 2, false, true), new("int16be", 2, true, true),
        new("uint16le", 2, false, false), new("int16le", 2, true, false),
    ];

    public int Least => IsSigned ? -(1 << ((8 * Bytes) - 1)) : 0;

    public int Most => Least + (1 << (8 * Bytes)) - 1;

    /// <summary>How far the byte at an offset is shifted in the number.</summary>
    public int ShiftOf(int offset) => 8 * (HighByteFirst ? Bytes - 1 - offset : offset);
}
