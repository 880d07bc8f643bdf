using System.Text;
using NfClassB.Images;

namespace NfClassB.Cli;

/// <summary>
/// Standard output or error, which may be closed or on a full disk. A failure is noted and not thrown, so that the command
/// still finishes its files.
/// </summary>
/// <param name="onFailure">Told the cause, once.</param>
internal sealed class StandardStream(TextWriter writer, Action<string> onFailure) : TextWriter
{
    public bool HasFailed { get; private set; }

    public override Encoding Encoding => writer.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            if (!HasFailed)
            {
                writer.Write(value);
            }
        }
        catch (Exception problem) when (SystemError.Describe(problem) is string cause)
        {
            HasFailed = true;
            onFailure(cause);
        }
    }
}
