using System.Runtime.InteropServices;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>The far end of one UART.</summary>
internal sealed class SerialLine(Usart uart)
{
    private const int MostUnread = 1 << 20;

    private readonly List<byte> _unread = [];

    public Usart Uart => uart;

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
    }

    /// <summary>Uses up everything to the end of the first match, if there is one.</summary>
    public bool Take(ReadOnlySpan<byte> wanted)
    {
        int at = Unread.IndexOf(wanted);
        _unread.RemoveRange(0, at < 0 ? 0 : at + wanted.Length);
        Dropped = at < 0 ? Dropped : 0;
        return at >= 0;
    }

    public void Discard()
    {
        _unread.Clear();
        Dropped = 0;
    }
}
