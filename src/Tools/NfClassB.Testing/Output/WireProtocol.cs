using System.Buffers.Binary;
using System.Runtime.InteropServices;
using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>
/// The host's side of nanoFramework's wire protocol. A packet is a 32-byte header (marker, two CRCs, command, sequence numbers,
/// flags, payload size) and a payload. Bytes outside any packet are plain text.
/// </summary>
internal sealed class WireProtocol
{
    public const int HeaderSize = 32;

    private const int LargestPayload = 4096, AnswerPayload = 8;
    private const int HeaderCrcOffset = 8, PayloadCrcOffset = 12, CommandOffset = 16, FlagsOffset = 24, SizeOffset = 28;
    private const uint Ping = 0, Message = 1, Reboot = 7, ReplyFlag = 2, RefusedFlag = 0x4000;
    private const uint FromNanoBooter = 0x00010001, FromHost = 0x00010002;
    private const uint ApplicationExited = 4, RuntimeOnly = 2, WaitForDebugger = 4;

    // NonCritical and NoCaching.
    private const uint AnnouncementFlags = 0x2001;

    private readonly List<byte> _packet = [];
    private bool _hasSeenPacket;

    /// <summary>A byte of debug text, from a message or from outside any packet.</summary>
    public event Action<byte>? Text;

    /// <summary>nanoCLR sends a ping of its own each time that it starts, with or without a reset of the chip.</summary>
    public event Action? RuntimeStarting;

    public event Action<PingAnswer>? PingAnswered;

    public event Action? RestartAccepted;

    /// <summary>A whole message has come, and its text follows. nanoCLR sends none until it has been pinged.</summary>
    public event Action? MessageReceived;

    /// <summary>A packet was cut short or mixed with another, so text may be lost. Every header holds zeros, and text holds none.</summary>
    public event Action? Damaged;

    public static ReadOnlySpan<byte> Marker => "NFPKTV1\0"u8;

    /// <summary>
    /// A ping that does not ask the runtime to stop. Once it has had one, nanoCLR sends its debug text until it next starts.
    /// </summary>
    public static byte[] PingPacket() => Packet(Ping, FromHost, 0);

    /// <summary>Restarts nanoCLR, which then waits for a ping before it loads the application. The chip is not reset.</summary>
    public static byte[] RestartPacket() => Packet(Reboot, RuntimeOnly | WaitForDebugger);

    public void Add(byte value)
    {
        if (_packet.Count < Marker.Length && value != Marker[_packet.Count])
        {
            EndPacket();
            if (value != Marker[0])
            {
                OnText(value);
                return;
            }
        }

        _packet.Add(value);
        if (_packet.Count > Marker.Length && CollectionsMarshal.AsSpan(_packet).EndsWith(Marker))
        {
            // A reset or another of the runtime's threads cut the packet short, and this is the next one.
            Damaged?.Invoke();
            _packet.RemoveRange(_packet.Count - Marker.Length, Marker.Length);
            EndPacket();
            _packet.AddRange(Marker);
        }
        else if (_packet.Count >= HeaderSize && (Field(SizeOffset) > LargestPayload || _packet.Count == HeaderSize + Field(SizeOffset)))
        {
            _hasSeenPacket = true;
            if (Field(CommandOffset) == Ping)
            {
                OnPing();
            }
            else if (Field(CommandOffset) == Reboot && (Field(FlagsOffset) & (ReplyFlag | RefusedFlag)) == ReplyFlag)
            {
                RestartAccepted?.Invoke();
            }
            else if (Field(CommandOffset) == Message && Field(SizeOffset) <= LargestPayload)
            {
                MessageReceived?.Invoke();
            }

            EndPacket();
        }
    }

    /// <summary>The bytes stop here, perhaps in the middle of a packet. Gives up whatever text that holds.</summary>
    public void Flush()
    {
        if (_hasSeenPacket && _packet.Count < Marker.Length)
        {
            // This is the start of a marker, and not a word.
            _packet.Clear();
        }

        EndPacket();
    }

    private static byte[] Packet(uint command, params ReadOnlySpan<uint> payload)
    {
        byte[] packet = new byte[HeaderSize + (4 * payload.Length)];
        void Put(int offset, uint value) => BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(offset), value);
        Marker.CopyTo(packet);
        for (int i = 0; i < payload.Length; i++)
        {
            Put(HeaderSize + (4 * i), payload[i]);
        }

        Put(CommandOffset, command);
        Put(SizeOffset, (uint)(packet.Length - HeaderSize));
        Put(PayloadCrcOffset, RuntimeCrc.Of(packet.AsSpan(HeaderSize)));
        Put(HeaderCrcOffset, RuntimeCrc.Of(packet.AsSpan(0, HeaderSize)));
        return packet;
    }

    private void EndPacket()
    {
        bool isMessage = _packet.Count >= HeaderSize && Field(CommandOffset) == Message;
        if (!isMessage && _packet.Count > HeaderSize + AnswerPayload)
        {
            // Neither text nor an answer to a ping: a garbled header may have swallowed what followed it.
            Damaged?.Invoke();
        }

        byte[] text = _packet.Count < Marker.Length ? [.. _packet] : isMessage ? [.. _packet.Skip(HeaderSize)] : [];
        _packet.Clear();
        Array.ForEach(text, OnText);
    }

    private void OnText(byte value)
    {
        if (value == 0)
        {
            Damaged?.Invoke();
        }

        Text?.Invoke(value);
    }

    private void OnPing()
    {
        uint Word(int index) => _packet.Count >= HeaderSize + (4 * index) + 4 ? Field(HeaderSize + (4 * index)) : 0;

        // A port that echoes gives back the host's own ping. A complaint about a bad packet has this command too, with other flags.
        if ((Field(FlagsOffset) & ReplyFlag) != 0 && Word(0) != 0)
        {
            PingAnswered?.Invoke(
                Word(0) == FromNanoBooter ? PingAnswer.Booter
                    : (Word(1) & ApplicationExited) != 0 ? PingAnswer.ApplicationEnded
                    : PingAnswer.Runtime);
        }
        else if (Field(FlagsOffset) == AnnouncementFlags && Field(SizeOffset) <= AnswerPayload)
        {
            RuntimeStarting?.Invoke();
        }
    }

    private uint Field(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(CollectionsMarshal.AsSpan(_packet)[offset..]);
}

/// <summary>Who answered a ping.</summary>
internal enum PingAnswer
{
    Runtime,

    /// <summary>nanoCLR, whose application has ended or could not be loaded.</summary>
    ApplicationEnded,
    Booter,
}
