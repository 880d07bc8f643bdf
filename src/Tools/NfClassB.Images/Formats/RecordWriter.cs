namespace NfClassB.Images.Formats;

/// <summary>Writes the lines of an Intel HEX or S-record file.</summary>
internal static class RecordWriter
{
    private const int BytesPerRecord = 16;

    /// <summary>Cuts an image into records. They are aligned, so none crosses a 64 KiB boundary.</summary>
    public static IEnumerable<(uint Address, ReadOnlyMemory<byte> Data)> Split(MemoryImage image)
    {
        foreach (Segment segment in image.Segments)
        {
            for (int offset = 0, length; offset < segment.Data.Length; offset += length)
            {
                uint address = segment.Address + (uint)offset;
                length = Math.Min(BytesPerRecord - (int)(address % BytesPerRecord), segment.Data.Length - offset);
                yield return (address, segment.Data.AsMemory(offset, length));
            }
        }
    }

    /// <param name="sum">What the record's bytes, with the checksum that this adds, must add up to.</param>
    public static void Write(Stream output, ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> header, ReadOnlySpan<byte> data, byte sum)
    {
        Span<byte> record = stackalloc byte[header.Length + data.Length + 1];
        header.CopyTo(record);
        data.CopyTo(record[header.Length..]);
        record[^1] = (byte)(sum - RecordReader.Sum(record[..^1]));

        Span<byte> digits = stackalloc byte[2 * record.Length];
        Convert.TryToHexString(record, digits, out _);
        output.Write(prefix);
        output.Write(digits);
        output.Write("\r\n"u8);
    }
}
