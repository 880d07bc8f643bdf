using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using NfClassB.Images.Elf;

namespace NfClassB.Images;

/// <summary>
/// A 32-bit ARM ELF file: its loadable bytes and its symbols. The bytes are those of the sections, as objcopy and GDB
/// take them, because a segment also holds the linker's padding and can even hold the ELF header.
/// </summary>
public sealed class ElfFile
{
    private readonly string _path;
    private Dictionary<string, ElfSymbol>? _symbols;

    internal ElfFile(string path, byte[] content)
    {
        _path = path;
        Content = content;
        Header = Table<FileHeader>(0, 1, "the ELF header")[0];
        if (Header is not
            { Class: FileHeader.Class32, ByteOrder: FileHeader.LittleEndian, Machine: FileHeader.Arm or FileHeader.NoMachine })
        {
            throw new InputException($"{path}: this ELF file is not for 32-bit little-endian ARM. Give the firmware's ELF file.");
        }

        if ((Header.SegmentCount > 0 && Header.SegmentSize != Unsafe.SizeOf<ProgramHeader>())
            || (Header.SectionCount > 0 && Header.SectionSize != Unsafe.SizeOf<SectionHeader>()))
        {
            throw Damaged("its header gives a wrong size for its table entries");
        }

        Segments = Table<ProgramHeader>(Header.SegmentsOffset, Header.SegmentCount, "the program header table");
        Sections = Table<SectionHeader>(Header.SectionsOffset, Header.SectionCount, "the section header table");
        if (Header.Type == FileHeader.Relocatable && Sections.Any(section => section.Type == SectionHeader.Relocations))
        {
            throw new InputException($"{path}: this is an object file. Link it first.");
        }

        (ProgramHeader[] sections, ProgramHeader[] bare) = FindParts();
        BareSegments = bare;
        Parts = [.. sections, .. BareSegments];
        if (Parts.Sum(part => (long)part.FileSize) > content.Length)
        {
            throw Damaged("its sections hold more bytes than the file does");
        }

        Image.EntryPoint = Header.Entry == 0 ? null : Header.Entry;
        foreach (ProgramHeader part in Parts)
        {
            Image.Add(part.LoadAddress, Bytes(part.Offset, part.FileSize, $"the data for 0x{part.LoadAddress:X8}"), path);
        }
    }

    /// <summary>The loadable bytes, by load address.</summary>
    public MemoryImage Image { get; } = new();

    /// <summary>The symbols by name, as the linker spells it. A global symbol hides local ones of the same name.</summary>
    public IReadOnlyDictionary<string, ElfSymbol> Symbols => _symbols ??= ReadSymbols();

    internal static ReadOnlySpan<byte> Magic => "\u007FELF"u8;

    internal byte[] Content { get; }

    internal FileHeader Header { get; }

    internal ProgramHeader[] Segments { get; }

    internal SectionHeader[] Sections { get; }

    /// <summary>The loadable segments that hold no section.</summary>
    internal ProgramHeader[] BareSegments { get; }

    /// <summary>All that is loaded: each section, described as a segment of its own, and the bare segments.</summary>
    internal ProgramHeader[] Parts { get; }

    public static ElfFile Load(string path) => Parse(InputFile.Read(path), path);

    /// <param name="origin">What to call the file in an error.</param>
    public static ElfFile Parse(byte[] content, string origin) =>
        content.AsSpan().StartsWith(Magic) ? new(origin, content) : throw new InputException($"{origin}: this is not an ELF file.");

    internal ReadOnlySpan<byte> Strings(uint index) => index < Sections.Length && Sections[index].Type == SectionHeader.Strings
        ? Bytes(Sections[index].Offset, Sections[index].Size, "a string table")
        : throw Damaged($"section {index} is not a string table");

    /// <summary>Every symbol, the local ones that share a name included.</summary>
    internal List<(string Name, ElfSymbol Symbol)> AllSymbols() => NamedEntries().ConvertAll(named => (named.Name, SymbolOf(named.Entry)));

    private static ElfSymbol SymbolOf(SymbolEntry entry) =>
        new(entry.IsFunction ? entry.Value & ~1u : entry.Value, entry.Size, entry.IsFunction);

    private static ProgramHeader AsSegment(SectionHeader section, uint loadAddress)
    {
        uint flags = ProgramHeader.Read
            | ((section.Flags & SectionHeader.Write) != 0 ? ProgramHeader.Write : 0)
            | ((section.Flags & SectionHeader.Execute) != 0 ? ProgramHeader.Execute : 0);
        return new(ProgramHeader.Load, section.Offset, section.Address, loadAddress, section.Size, section.Size, flags, Alignment: 1);
    }

    private (ProgramHeader[] Sections, ProgramHeader[] BareSegments) FindParts()
    {
        ProgramHeader[] loaded = [.. Segments.Where(segment => segment.HasBytes).OrderBy(segment => segment.Offset)];
        uint[] offsets = [.. loaded.Select(segment => segment.Offset)];
        bool[] hasSection = new bool[loaded.Length];
        List<ProgramHeader> sections = [];
        foreach (SectionHeader section in Sections.Where(section => section.HasBytes))
        {
            // The load address comes from the segment that holds the bytes. A section added by objcopy may be in none.
            int found = Array.BinarySearch(offsets, section.Offset), index = found < 0 ? ~found - 1 : found;
            bool inSegment = index >= 0 && section.Offset - loaded[index].Offset < loaded[index].FileSize;
            sections.Add(
                AsSegment(section, inSegment ? loaded[index].LoadAddress + (section.Offset - loaded[index].Offset) : section.Address));
            if (inSegment)
            {
                hasSection[index] = true;
            }
        }

        // Beside sections, a bare segment at the start of the file holds only the ELF headers.
        IEnumerable<ProgramHeader> bare = loaded.Where((segment, index) =>
            !hasSection[index] && (segment.Offset > 0 || sections.Count == 0));
        return ([.. sections], [.. bare.Select(segment => segment with { MemorySize = segment.FileSize, Alignment = 1 })]);
    }

    private Dictionary<string, ElfSymbol> ReadSymbols()
    {
        Dictionary<string, ElfSymbol> symbols = [];
        foreach ((string name, SymbolEntry entry) in NamedEntries())
        {
            if (!(entry.IsLocal && symbols.ContainsKey(name)))
            {
                symbols[name] = SymbolOf(entry);
            }
        }

        return symbols;
    }

    private List<(string Name, SymbolEntry Entry)> NamedEntries()
    {
        List<(string, SymbolEntry)> entries = [];
        foreach (SectionHeader table in Sections.Where(section => section.Type == SectionHeader.Symbols).Take(1))
        {
            ReadOnlySpan<byte> names = Strings(table.Link);
            foreach (SymbolEntry entry in Table<SymbolEntry>(
                table.Offset, table.Size / (uint)Unsafe.SizeOf<SymbolEntry>(), "the symbol table"))
            {
                int length = entry.Name < names.Length ? names[(int)entry.Name..].IndexOf((byte)0) : -1;
                string name = length >= 0
                    ? Encoding.UTF8.GetString(names.Slice((int)entry.Name, length))
                    : throw Damaged("a symbol's name is outside its string table");

                // $t, $d and the like only mark where code and data begin.
                if (entry.HasAddress && name is not ("" or ['$', ..]))
                {
                    entries.Add((name, entry));
                }
            }
        }

        return entries;
    }

    private T[] Table<T>(uint offset, uint count, string what)
        where T : struct => count == 0 ? [] : MemoryMarshal.Cast<byte, T>(Bytes(offset, count * Unsafe.SizeOf<T>(), what)).ToArray();

    private ReadOnlySpan<byte> Bytes(uint offset, long size, string what) => offset + size <= Content.Length
        ? Content.AsSpan((int)offset, (int)size)
        : throw new InputException(
            $"{_path}: the ELF file is truncated: {what} ends at offset 0x{offset + size:X} and the file at 0x{Content.Length:X}. "
                + "Build or copy it again.");

    private InputException Damaged(string cause) => new($"{_path}: the ELF file is damaged: {cause}. Build or copy it again.");
}
