using System.Runtime.InteropServices;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>The far end of one UART.</summary>
internal sealed class SerialLine(Usart uart)
{
    private const int MostUnread = 1 << 20;

    private readonly List<byte> _unread = [];

    public Usart Uart => uart;

    /// <summary>It is firmware's debug port, whose lines also match with a plain "\n" at their ends and without the empty ones.</summary>
    public bool IsDebugText { get; set; }

    /// <summary>The last byte that was sent did not end a line.</summary>
    public bool IsInLine { get; private set; }

    /// <summary>How many bytes the application has ever sent.</summary>
    public long Count { get; private set; }

    /// <summary>What the application has sent, and no expectation has used.</summary>
    public ReadOnlySpan<byte> Unread => CollectionsMarshal.AsSpan(_unread);

    /// <summary>How many bytes before <see cref="Unread"/> were dropped unused, to keep it short.</summary>
    public long Dropped { get; private set; }

    /// <summary>What waits for a hosted application to read it.</summary>
    public List<byte> Incoming { get; } = [];

    public void Add(params ReadOnlySpan<byte> bytes)
    {
        if (_unread.Count > MostUnread)
        {
            _unread.RemoveRange(0, MostUnread / 2);
            Dropped += MostUnread / 2;
        }

        _unread.AddRange(bytes);
        Count += bytes.Length;
        IsInLine = bytes.IsEmpty ? IsInLine : bytes[^1] != '\n';
    }

    /// <summary>Uses up everything to the end of the first match, if there is one.</summary>
    public bool Take(ReadOnlySpan<byte> wanted)
    {
        int at = Unread.IndexOf(wanted), end = at + wanted.Length;
        if (IsDebugText && wanted.Contains((byte)'\n') && HasEachLineOf(wanted)
            && AsLines(out List<int> places).AsSpan().IndexOf(wanted) is >= 0 and int tidy && (at < 0 || places[tidy] < at))
        {
            (at, end) = (places[tidy], places[tidy + wanted.Length - 1] + 1);
        }

        _unread.RemoveRange(0, at < 0 ? 0 : end);
        Dropped = at < 0 ? Dropped : 0;
        return at >= 0;
    }

    /// <summary>What is unread, without carriage returns, zeros and empty lines.</summary>
    /// <param name="places">Where in <see cref="Unread"/> each of those bytes is.</param>
    public byte[] AsLines(out List<int> places)
    {
        places = [];
        for (int i = 0; i < _unread.Count; i++)
        {
            bool endsEmptyLine = _unread[i] == '\n' && places.Count > 0 && _unread[places[^1]] == '\n';
            if (_unread[i] is not ((byte)'\r' or 0) && !endsEmptyLine)
            {
                places.Add(i);
            }
        }

        return [.. places.Select(place => _unread[place])];
    }

    public void Discard()
    {
        _unread.Clear();
        Dropped = 0;
    }

    // This is quick, and spares most searches the making of lines.
    private bool HasEachLineOf(ReadOnlySpan<byte> wanted)
    {
        foreach (Range line in wanted.Split((byte)'\n'))
        {
            if (Unread.IndexOf(wanted[line]) < 0)
            {
                return false;
            }
        }

        return true;
    }
}
