namespace NfClassB.Monitors;

/// <summary>
/// The frame format: the payload, a 16-bit sequence number and a CRC-32, both little-endian. The CRC is that of
/// IEEE 802.3, over the channel's number (four bytes, little-endian, not sent), the payload and the sequence number.
/// </summary>
public static class Frame
{
    /// <summary>The bytes that follow the payload.</summary>
    public const int TrailerSize = SequenceSize + CrcSize;

    internal const int SequenceSize = 2;
    internal const int CrcSize = 4;
    internal const uint SequenceMask = 0xFFFF;

    // The CRC of each four bits. A damaged entry gives wrong CRCs, which the receiving end reports.
    private static readonly uint[] Table =
    {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };

    /// <summary>The CRC's state after the channel's number. No two channels share one.</summary>
    internal static uint Seed(int channel)
    {
        uint crc = ~(uint)channel;
        for (int i = 0; i < 8; i++)
        {
            crc = (crc >> 4) ^ Table[crc & 15];
        }

        return crc;
    }

    internal static uint Crc(uint seed, byte[] frame, int length)
    {
        uint[] table = Table;
        uint crc = seed;
        for (int i = 0; i < length; i++)
        {
            crc ^= frame[i];
            crc = (crc >> 4) ^ table[crc & 15];
            crc = (crc >> 4) ^ table[crc & 15];
        }

        return ~crc;
    }

    internal static void Put(byte[] frame, int offset, int size, uint value)
    {
        for (int i = 0; i < size; i++)
        {
            frame[offset + i] = (byte)(value >> (8 * i));
        }
    }

    internal static uint Get(byte[] frame, int offset, int size)
    {
        uint value = 0;
        for (int i = size - 1; i >= 0; i--)
        {
            value = (value << 8) | frame[offset + i];
        }

        return value;
    }
}
