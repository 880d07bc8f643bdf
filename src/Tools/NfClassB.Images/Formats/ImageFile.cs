namespace NfClassB.Images;

/// <summary>One input, read and placed.</summary>
/// <param name="Elf">The file itself, if it is an ELF file.</param>
public sealed record ImageFile(string Path, ImageFormat Format, MemoryImage Image, ElfFile? Elf);
