using System.Buffers.Binary;
using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>
/// The host's side of nanoFramework's wire protocol. A packet is a 32-byte header (marker, two CRCs, command, sequence numbers,
/// flags, payload size) and a payload. Bytes outside any packet are plain text.
/// </summary>
internal sealed class WireProtocol
{
    private const int HeaderSize = 32, HeaderCrcOffset = 8, PayloadCrcOffset = 12, CommandOffset = 16, FlagsOffset = 24, SizeOffset = 28, LargestPayload = 4096;
    private const uint Ping = 0, Message = 1, ReplyFlag = 2, FromNanoBooter = 0x00010001, FromHost = 0x00010002;

    private readonly List<byte> _packet = [];

    /// <summary>A byte of debug text, from a message or from outside any packet.</summary>
    public event Action<byte>? Text;

    /// <summary>A ping was answered. The argument is true if nanoBooter answered it.</summary>
    public event Action<bool>? PingAnswered;

    public static ReadOnlySpan<byte> Marker => "NFPKTV1\0"u8;

    /// <summary>A ping that does not ask the runtime to stop. Once it has had one, nanoCLR sends its debug text.</summary>
    public static byte[] PingPacket()
    {
        byte[] packet = new byte[HeaderSize + 8];
        Marker.CopyTo(packet);
        BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(HeaderSize), FromHost);
        BinaryPrimitives.WriteInt32LittleEndian(packet.AsSpan(SizeOffset), packet.Length - HeaderSize);
        BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(PayloadCrcOffset), RuntimeCrc.Of(packet.AsSpan(HeaderSize)));
        BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(HeaderCrcOffset), RuntimeCrc.Of(packet.AsSpan(0, HeaderSize)));
        return packet;
    }

    public void Add(byte value)
    {
        if (_packet.Count < Marker.Length && value != Marker[_packet.Count])
        {
            Flush();
            if (value != Marker[0])
            {
                Text?.Invoke(value);
                return;
            }
        }

        _packet.Add(value);
        if (_packet.Count >= HeaderSize && (Field(SizeOffset) > LargestPayload || _packet.Count == HeaderSize + Field(SizeOffset)))
        {
            if (Field(CommandOffset) == Ping && (Field(FlagsOffset) & ReplyFlag) != 0 && _packet.Count >= HeaderSize + 4)
            {
                PingAnswered?.Invoke(Field(HeaderSize) == FromNanoBooter);
            }

            Flush();
        }
    }

    /// <summary>Ends the current packet, and gives up whatever text it holds.</summary>
    public void Flush()
    {
        bool isMessage = _packet.Count >= HeaderSize && Field(CommandOffset) == Message;
        byte[] text = _packet.Count < Marker.Length ? [.. _packet] : isMessage ? [.. _packet.Skip(HeaderSize)] : [];
        _packet.Clear();
        Array.ForEach(text, value => Text?.Invoke(value));
    }

    private uint Field(int offset) => BinaryPrimitives.ReadUInt32LittleEndian([.. _packet.GetRange(offset, 4)]);
}
