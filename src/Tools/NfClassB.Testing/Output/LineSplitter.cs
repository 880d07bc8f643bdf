using System.Text;

namespace NfClassB.Testing;

/// <summary>Turns bytes of text into lines, which end in CR, LF or both, and leaves out the empty ones.</summary>
internal sealed class LineSplitter
{
    public const int LongestLine = 4096;

    private readonly List<byte> _line = [];

    public event Action<string>? LineEnded;

    /// <summary>What has come since the last line's end.</summary>
    public string Unfinished => Encoding.UTF8.GetString([.. _line]);

    public void Add(byte value)
    {
        if (value is not ((byte)'\n' or (byte)'\r' or 0))
        {
            _line.Add(value);
        }

        if (value is (byte)'\n' or (byte)'\r' || _line.Count == LongestLine)
        {
            Flush();
        }
    }

    public void DropUnfinished() => _line.Clear();

    /// <summary>Ends a line that the firmware left unfinished.</summary>
    public void Flush()
    {
        if (_line.Count > 0)
        {
            string text = Unfinished;
            _line.Clear();
            LineEnded?.Invoke(text);
        }
    }
}
