using System.Runtime.InteropServices;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Makes the lists that grow with the length of a run.</summary>
internal static class Journals
{
    public static Journal<(TimeSpan Time, double Value)> OfValues() => new(new(
        entry => entry.Time, (writer, entry) => writer.Write(entry.Value), (reader, time) => (time, reader.ReadDouble())));

    public static Journal<Change> OfChanges() => new(new(
        change => change.Time,
        (writer, change) =>
        {
            writer.Write7BitEncodedInt(change.Signal);
            writer.Write(change.Value);
        },
        (reader, time) => new(reader.Read7BitEncodedInt(), time, reader.ReadDouble())));

    public static Journal<DebugLine> OfLines() => new(new(
        line => line.Time,
        (writer, line) =>
        {
            WriteText(writer, line.Text);
            writer.Write(line.Port ?? "");
        },
        (reader, time) => new(time, ReadText(reader)) { Port = reader.ReadString() is { Length: > 0 } port ? port : null }));

    public static Journal<Stimulus> OfStimuli() => new(new(
        stimulus => stimulus.Time,
        (writer, stimulus) =>
        {
            WriteText(writer, stimulus.Text);
            writer.Write(stimulus.IsFault);
        },
        (reader, time) => new(time, ReadText(reader), reader.ReadBoolean())));

    // As UTF-16, since half of a surrogate pair has no form in UTF-8.
    private static void WriteText(BinaryWriter writer, string text)
    {
        writer.Write7BitEncodedInt(text.Length);
        writer.Write(MemoryMarshal.AsBytes(text.AsSpan()));
    }

    private static string ReadText(BinaryReader reader) =>
        new(MemoryMarshal.Cast<byte, char>(reader.ReadBytes(sizeof(char) * reader.Read7BitEncodedInt())));
}
