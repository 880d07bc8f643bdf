namespace NfClassB.Images;

/// <summary>The CRC-32 of nanoFramework's assemblies and wire protocol: unreflected, starting from zero, not inverted.</summary>
public static class RuntimeCrc
{
    private const uint Polynomial = 0x04C11DB7;

    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        uint crc = 0;
        foreach (byte value in bytes)
        {
            crc ^= (uint)value << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ ((crc >> 31) * Polynomial);
            }
        }

        return crc;
    }
}
