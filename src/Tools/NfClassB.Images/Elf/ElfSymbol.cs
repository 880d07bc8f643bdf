namespace NfClassB.Images;

/// <param name="Address">Where the symbol is at run time. For a function, the Thumb bit is cleared.</param>
public readonly record struct ElfSymbol(uint Address, uint Size, bool IsFunction);
