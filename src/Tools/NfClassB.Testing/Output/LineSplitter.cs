using System.Text;

namespace NfClassB.Testing;

/// <summary>Turns bytes of text into lines, and leaves out the empty ones.</summary>
internal sealed class LineSplitter
{
    public const int LongestLine = 4096;

    private readonly List<byte> _line = [];

    public event Action<string>? LineEnded;

    public void Add(byte value)
    {
        if (value is not ((byte)'\n' or (byte)'\r' or 0))
        {
            _line.Add(value);
        }

        if (value == '\n' || _line.Count == LongestLine)
        {
            Flush();
        }
    }

    /// <summary>Ends a line that the firmware left unfinished.</summary>
    public void Flush()
    {
        if (_line.Count > 0)
        {
            string text = Encoding.UTF8.GetString([.. _line]);
            _line.Clear();
            LineEnded?.Invoke(text);
        }
    }
}
