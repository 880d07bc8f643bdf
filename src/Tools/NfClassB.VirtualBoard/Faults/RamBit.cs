using NfClassB.Images;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>One cell of RAM: a bit of the aligned word at an address.</summary>
public readonly record struct RamBit(uint Address, int Bit)
{
    internal MemoryRegion Word => new("faulty word", Address, 4);

    public override string ToString() => $"0x{Address:X8}:{Bit}";

    /// <summary>Reads the address in a field and the bit number in the next.</summary>
    internal static RamBit From(FaultFields fields, int index) => new(fields.RamWord(index), fields.Bit(index + 1));

    internal bool In(uint word) => ((word >> Bit) & 1) != 0;

    internal uint With(uint word, bool level) => level ? word | (1u << Bit) : word & ~(1u << Bit);
}
