using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>A build of the kernels as a bare image, such as <c>native/build.sh</c> makes. Any number of boards can share one.</summary>
public sealed class KernelImage
{
    private static readonly Lazy<KernelImage> Embedded = new(() =>
    {
        using Stream resource = typeof(KernelImage).Assembly.GetManifestResourceStream("kernels.elf")!;
        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        return new(content, "the built-in kernels");
    });

    private readonly string _origin;
    private readonly IReadOnlyList<Segment> _segments;

    private KernelImage(byte[] content, string origin)
    {
        var elf = ElfFile.Parse(content, origin);
        (_origin, _segments, Symbols, FileContent) = (origin, elf.Image.Segments, elf.Symbols, content);
    }

    /// <summary>The kernels that this tool was built with.</summary>
    public static KernelImage Shipped => Embedded.Value;

    public IReadOnlyDictionary<string, ElfSymbol> Symbols { get; }

    /// <summary>The ELF file itself.</summary>
    public ReadOnlyMemory<byte> FileContent { get; }

    public static KernelImage Load(string path) => new(File.ReadAllBytes(path), path);

    public ElfSymbol Symbol(string name) =>
        Symbols.TryGetValue(name, out ElfSymbol symbol) ? symbol : throw new InputException($"{_origin}: there is no symbol {name}.");

    /// <summary>A new image of the flash content, which the caller may add to and stamp.</summary>
    public MemoryImage ToMemoryImage()
    {
        var image = new MemoryImage();
        foreach (Segment segment in _segments)
        {
            image.Add(segment.Address, segment.Data, _origin);
        }

        return image;
    }
}
