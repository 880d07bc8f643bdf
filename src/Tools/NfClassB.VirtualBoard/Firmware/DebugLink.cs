using System.Text;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>
/// The PC at the end of the debug UART. It turns what arrives into lines. nanoCLR drops its text until it has been pinged, and
/// listens only half a second after it starts, so the link also says when to hold the runtime back.
/// </summary>
internal sealed class DebugLink
{
    private const int LongestLine = 4096;

    private static readonly TimeSpan FirstPing = TimeSpan.FromMilliseconds(510), PingInterval = TimeSpan.FromMilliseconds(100), LongestHold = TimeSpan.FromSeconds(2);

    private readonly Stm32F4 _board;
    private readonly Usart _uart;
    private readonly WireProtocol _protocol;
    private readonly bool _speaksProtocol;
    private readonly List<byte> _line = [];
    private TimeSpan? _opened;
    private TimeSpan _nextPing;
    private bool _announced, _answered;

    public DebugLink(Stm32F4 board, Usart uart)
    {
        (_board, _uart, _protocol) = (board, uart, board.Track(new WireProtocol()));
        _speaksProtocol = board.Flash.Contains(WireProtocol.Marker);
        uart.Sent += _protocol.Add;
        _protocol.Text += AddText;
        _protocol.PingAnswered += fromBooter => (_answered, BooterAnswered) = (true, BooterAnswered || fromBooter);
    }

    public event Action<string>? LineEnded;

    public bool BooterAnswered { get; private set; }

    /// <summary>When <see cref="Update"/> must next be called, however quiet the board.</summary>
    public TimeSpan? NextPing => _opened is null || _answered ? null : _nextPing;

    /// <summary>nanoCLR sends a packet just before it loads the assemblies. From then until it answers a ping, it should wait.</summary>
    public bool HoldsRuntime => _announced && !_answered && _board.Now - _opened < LongestHold;

    public void Update()
    {
        if (_speaksProtocol && _opened is null && _uart.IsReceiving)
        {
            (_opened, _nextPing) = (_board.Now, _board.Now + FirstPing);
        }

        _announced |= _uart.IsSending;
        if (_board.Now >= NextPing)
        {
            _uart.Receive(WireProtocol.PingPacket());
            _nextPing = _board.Now + PingInterval;
        }
    }

    /// <summary>Ends a line that the firmware left unfinished.</summary>
    public void Flush()
    {
        _protocol.Flush();
        EndLine();
    }

    public void Disconnect()
    {
        Flush();
        (_opened, _announced, _answered) = (null, false, false);
    }

    private void AddText(byte value)
    {
        if (value is not ((byte)'\n' or (byte)'\r' or 0))
        {
            _line.Add(value);
        }

        if (value == '\n' || _line.Count == LongestLine)
        {
            EndLine();
        }
    }

    private void EndLine()
    {
        if (_line.Count > 0)
        {
            string text = Encoding.UTF8.GetString([.. _line]);
            _line.Clear();
            LineEnded?.Invoke(text);
        }
    }
}
