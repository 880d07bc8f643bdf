using NfClassB.Images.Elf;
using NfClassB.Images.Formats;

namespace NfClassB.Images;

/// <summary>Writes an image to a file, all at once or not at all.</summary>
public static class ImageWriter
{
    /// <summary>The output format that a file name asks for.</summary>
    public static ImageFormat FormatOf(string path) => FormatDetector.ByExtension(path) is ImageFormat format and not ImageFormat.Assemblies
        ? format
        : throw new InputException($"{path}: the extension names no output format. Use .hex, .bin, .srec or .elf.");

    /// <summary>A BIN is the whole of flash and nothing else; the other formats hold exactly the image.</summary>
    /// <param name="original">For ELF output, the input whose symbols to keep.</param>
    public static void Write(string path, ImageFormat format, MemoryImage image, FlashLayout layout, ElfFile? original = null) => Replace(path, format switch
    {
        ImageFormat.Bin => output => output.Write(image.Read(layout.Flash)),
        ImageFormat.IntelHex => output => IntelHexFile.Write(output, image),
        ImageFormat.SRecord => output => SRecordFile.Write(output, image),
        ImageFormat.Elf => output => ElfWriter.Write(output, image, layout, original),
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    });

    /// <summary>Writes a new file beside the target and renames it, so that a failure leaves the target as it was.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        string? temporary = null;
        try
        {
            var named = new FileInfo(path);
            string target = (named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            if (Directory.Exists(target))
            {
                throw new InputException($"{path}: this is a directory. Name a file.");
            }

            temporary = Path.Combine(Path.GetDirectoryName(target)!, $".nfclassb-{Path.GetRandomFileName()}");
            using (var output = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16))
            {
                write(output);
                output.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (DirectoryNotFoundException problem)
        {
            throw new InputException($"{path}: cannot be written, because its directory does not exist.", problem);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written. {problem.Message}", problem);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
