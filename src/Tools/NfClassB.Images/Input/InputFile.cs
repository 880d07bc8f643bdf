using System.Text;

namespace NfClassB.Images;

/// <summary>Reads a user's file whole, within a size limit.</summary>
internal static class InputFile
{
    public const int MaxSize = 64 << 20;
    public const string MaxSizeText = "64 MiB";

    public static byte[] Read(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path}: this is a directory. Name a file.");
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

            // A pipe or a device has no length, so the limit also holds while reading.
            long length = file.CanSeek ? file.Length : 0;
            using var content = new MemoryStream(length <= MaxSize ? (int)length : throw TooLarge(path));
            byte[] block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                content.Write(block, 0, content.Length + count <= MaxSize ? count : throw TooLarge(path));
            }

            return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{(path.Length == 0 ? "''" : path)}: no such file.", problem);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read. {problem.Message}", problem);
        }
    }

    /// <summary>A text file's content as UTF-8 with no byte-order mark, whichever Unicode form it was saved in.</summary>
    public static ReadOnlyMemory<byte> AsUtf8(ReadOnlyMemory<byte> content)
    {
        Encoding encoding = content.Span switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

            // With no mark, UTF-16 shows as ASCII between zeros. A vector table can start like that, but not go on so.
            [> 0, 0, > 0, 0, > 0, 0, > 0, 0, > 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0, > 0, 0, > 0, 0, > 0, 0, > 0, 0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        content = content[(content.Span.StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0)..];
        return encoding == Encoding.UTF8 ? content : Encoding.UTF8.GetBytes(encoding.GetString(content.Span));
    }

    private static InputException TooLarge(string path) => new($"{path}: the file is too large, over {MaxSizeText}. Check that it is the right one; if it is an ELF, strip its debug information.");
}
