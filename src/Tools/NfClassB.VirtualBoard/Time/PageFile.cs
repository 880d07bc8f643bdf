using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Compressed pages of bytes in a temporary file, which is made when the first is written. The system frees the file when this object is
/// collected or the process ends, however it ends. So a bench's history can still be read after the bench is disposed of.
/// </summary>
internal sealed class PageFile
{
    private SafeFileHandle? _file;
    private long _length;

    /// <exception cref="IOException">The temporary directory is missing, protected or full.</exception>
    public Place Write(Action<BinaryWriter> write)
    {
        using MemoryStream plain = new(), packed = new();
        using var writer = new BinaryWriter(plain);
        write(writer);
        using (var packer = new BrotliStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            plain.WriteTo(packer);
        }

        var place = new Place(_length, (int)packed.Length);
        try
        {
            RandomAccess.Write(_file ??= Open(), packed.ToArray(), place.Offset);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException(
                $"The history of a long run cannot be written to {Path.GetTempPath()}. "
                + $"Make room there, or name another directory in {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")}.",
                problem);
        }

        _length += place.Length;
        return place;
    }

    public BinaryReader Read(Place place)
    {
        byte[] packed = new byte[place.Length];
        if (RandomAccess.Read(_file!, packed, place.Offset) != packed.Length)
        {
            throw new IOException("The temporary file that holds the history of this run was cut short.");
        }

        using var unpacker = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress);
        var plain = new MemoryStream();
        unpacker.CopyTo(plain);
        plain.Position = 0;
        return new(plain);
    }

    // Windows deletes the file when its handle closes. Elsewhere an open file needs no name.
    private static SafeFileHandle Open()
    {
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    public readonly record struct Place(long Offset, int Length);
}
