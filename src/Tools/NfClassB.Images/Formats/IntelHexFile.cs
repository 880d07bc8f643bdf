namespace NfClassB.Images.Formats;

/// <summary>Intel HEX. A record is a colon, then length, 16-bit offset, type, data and checksum.</summary>
internal static class IntelHexFile
{
    private const int HeaderSize = 4;
    private const int SegmentSize = 0x10000;
    private const byte Sum = 0x00;

    private enum RecordType : byte
    {
        Data,
        EndOfFile,
        SegmentAddress,
        SegmentStart,
        LinearAddress,
        LinearStart,
    }

    public static MemoryImage Read(string path, ReadOnlySpan<byte> utf8)
    {
        var image = new MemoryImage();
        var reader = new RecordReader(path, utf8);
        uint linearBase = 0;
        uint? segmentBase = null;
        bool ended = false;
        while (reader.MoveNext())
        {
            ReadOnlySpan<byte> record = reader.Line[0] == ':'
                ? reader.Decode(prefix: 1, uncounted: HeaderSize + 1, Sum)
                : throw reader.Error("this is not an Intel HEX record, which starts with ':'");
            var type = (RecordType)record[3];
            ReadOnlySpan<byte> data = record[HeaderSize..];
            ended = type == RecordType.EndOfFile;
            switch (type, data.Length)
            {
                case (RecordType.Data, _):
                    // An offset wraps round within a segment; under a linear address it carries.
                    uint offset = RecordReader.BigEndian(record[1..3]), start = linearBase + (segmentBase ?? 0);
                    int beforeWrap = segmentBase is null ? data.Length : Math.Min(data.Length, SegmentSize - (int)offset);
                    image.Add(start + offset, data[..beforeWrap], path, reader.LineNumber);
                    image.Add(start, data[beforeWrap..], path, reader.LineNumber);
                    break;
                case (RecordType.EndOfFile, 0):
                    // Another file may have been joined on.
                    (linearBase, segmentBase) = (0, null);
                    break;
                case (RecordType.SegmentAddress, 2):
                    segmentBase = RecordReader.BigEndian(data) << 4;
                    break;
                case (RecordType.LinearAddress, 2):
                    (linearBase, segmentBase) = (RecordReader.BigEndian(data) << 16, null);
                    break;
                case (RecordType.SegmentStart, 4):
                    image.EntryPoint ??= (RecordReader.BigEndian(data[..2]) << 4) + RecordReader.BigEndian(data[2..]);
                    break;
                case (RecordType.LinearStart, 4):
                    image.EntryPoint ??= RecordReader.BigEndian(data);
                    break;
                default:
                    throw reader.Error($"Intel HEX has no record of type {record[3]:X2} with {data.Length} data bytes");
            }
        }

        return ended ? image : throw reader.Error("the file is truncated: it stops without an end-of-file record");
    }

    public static void Write(Stream output, MemoryImage image)
    {
        uint? upper = null;
        foreach ((uint address, ReadOnlyMemory<byte> data) in RecordWriter.Split(image))
        {
            if (upper != address >> 16)
            {
                upper = address >> 16;
                Write(output, RecordType.LinearAddress, 0, [(byte)(address >> 24), (byte)(address >> 16)]);
            }

            Write(output, RecordType.Data, (ushort)address, data.Span);
        }

        if (image.EntryPoint is uint entry)
        {
            Write(output, RecordType.LinearStart, 0, [(byte)(entry >> 24), (byte)(entry >> 16), (byte)(entry >> 8), (byte)entry]);
        }

        Write(output, RecordType.EndOfFile, 0, []);
    }

    private static void Write(Stream output, RecordType type, ushort offset, ReadOnlySpan<byte> data) =>
        RecordWriter.Write(output, ":"u8, [(byte)data.Length, (byte)(offset >> 8), (byte)offset, (byte)type], data, Sum);
}
