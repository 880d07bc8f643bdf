using System.Text;

namespace NfClassB.Images;

/// <summary>
/// A file that a command will write. It is checked before the work starts, and then written whole or not at all. It never
/// replaces a read-only file, a pipe, a device or an input. A link is followed, and stays a link.
/// </summary>
public sealed class OutputFile
{
    private OutputFile(string path) => Path = path;

    /// <summary>The path as the user gave it.</summary>
    public string Path { get; }

    /// <summary>Checks that the file can be written, and leaves it as it is.</summary>
    /// <param name="others">
    /// The command's inputs and other outputs, as the user gave them. <c>FILE@ADDRESS</c>, a built-in board's name and null are
    /// understood.
    /// </param>
    /// <exception cref="InputException">It cannot or must not be written.</exception>
    public static OutputFile Check(string path, params IEnumerable<string?> others)
    {
        var output = new OutputFile(path);
        output.Attempt(target =>
        {
            if (others.FirstOrDefault(output.IsSameAs) is string other)
            {
                throw new InputException(
                    $"{path}: this is an input or another output of the command{(other == path ? "" : $", {other}")}. Name another file.");
            }

            // Only trying shows whether the directory takes a new file, and one of this name.
            string trial = File.Exists(target) ? Beside(target) : target;
            Leftovers.UnlessEnding(() =>
                new FileStream(trial, FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose());
        });
        return output;
    }

    /// <summary>Whether an input, as the user gave it, is this file.</summary>
    public bool IsSameAs(string? input) =>
        !string.IsNullOrEmpty(input)
            && (File.Exists(input) || BoardFile.FindBuiltIn(input) is null)
            && FileIdentity.AreSame(Path, InputFile.SplitAddress(input).Path);

    /// <summary>Writes UTF-8 with no byte-order mark.</summary>
    public void Write(string text) => Write(output => output.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes a new file beside the target and renames it, so that a failure leaves the target as it was.</summary>
    /// <param name="write">It may close the stream.</param>
    public void Write(Action<Stream> write) => Attempt(target =>
    {
        string temporary = Beside(target);
        FileStream output = null!;

        // On Windows, a file that is open can be removed only if it is shared for that.
        using IDisposable leftover = Leftovers.Create(
            () => output = new(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 1 << 16),
            () => File.Delete(temporary));
        using (output)
        {
            write(output);
        }

        using (var written = new FileStream(temporary, FileMode.Open, FileAccess.Write, FileShare.Delete))
        {
            written.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        }

        Leftovers.UnlessEnding(() => File.Move(temporary, target, overwrite: true));
    });

    private static string Beside(string target) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(target)!, $".nfclassb-{System.IO.Path.GetRandomFileName()}");

    /// <summary>Renaming would replace a protected file, and root may open any, so the file's own flag is read too.</summary>
    private static bool IsReadOnly(string file)
    {
        const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
        try
        {
            File.OpenHandle(file, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return !OperatingSystem.IsWindows() && (File.GetUnixFileMode(file) & AnyWrite) == 0;
        }
        catch (UnauthorizedAccessException)
        {
            return true;
        }
    }

    /// <summary>Hands over the real path if it may be replaced, and words whatever goes wrong.</summary>
    private void Attempt(Action<string> action)
    {
        if (Path.Length == 0 || Path.Contains('\0'))
        {
            throw new InputException("An output has no valid name. Name a file.");
        }

        try
        {
            if ((System.IO.Path.EndsInDirectorySeparator(Path) ? "a directory" : FileIdentity.SpecialKind(Path)) is string kind)
            {
                throw new InputException($"{Path}: this is {kind}. Name a file.");
            }

            string target = FileIdentity.RealPath(Path);
            if (File.Exists(target) && IsReadOnly(target))
            {
                throw new InputException($"{Path}: the file is read-only. Make it writable, or name another.");
            }

            action(target);
        }
        catch (DirectoryNotFoundException problem)
        {
            throw new InputException($"{Path}: cannot be written, because its directory does not exist.", problem);
        }
        catch (Exception problem) when (SystemError.Describe(problem) is string cause)
        {
            throw new InputException($"{Path}: cannot be written: {cause}.{(File.Exists(Path) ? " The file is as it was." : "")}", problem);
        }
    }
}
