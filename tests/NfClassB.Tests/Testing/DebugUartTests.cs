using NfClassB.Testing;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class DebugUartTests : WorldTest
{
    private const uint Recited = 0x08040000;

    [Fact]
    public void A_prompt_needs_no_line_end_even_if_it_ends_as_a_packet_begins()
    {
        Bench.Chip.Flash.Write(Recited, "boot\r\nStart? Y/N"u8.ToArray());
        Run("- wait-serial: { text: Start? Y/N, timeout: 50ms }");
        Assert.InRange(Bench.Now, Ms(0), Ms(30));
    }

    [Fact]
    public void Bytes_match_as_they_were_sent_and_are_quoted_so()
    {
        Bench.Chip.Flash.Write(Recited, new byte[] { 2, 0, 0xFE, 13, 10, 0x80 });
        Assert.Contains(@"sent ""\x02\x00\xFE\r\n\x80""", Fails("- wait-serial: { text: [2, 0xFE], timeout: 50ms }"));
        Run("- wait-serial: { text: [2, 0, 0xFE, 13, 10, 0x80], timeout: 1ms }");
    }

    [Fact]
    public void A_line_still_matches_with_a_plain_line_end_and_is_whole_when_the_wait_returns()
    {
        Bench.Chip.Flash.Write(Recited, "one\r\n\r\ntwo\r\nthree and more\r\nfour\r\n"u8.ToArray());
        Bench.WaitSerial("one\ntwo\n");
        Bench.WaitSerial("three");
        Assert.Equal("three and more", Bench.Output[^1].Text);
        Bench.Advance(Ms(10));
        Assert.Equal(" and more\nfour\n"u8.ToArray(), Bench.ReadSerial());
    }

    [Fact]
    public void Of_a_packet_of_the_runtime_only_the_text_counts()
    {
        // The header's command is at 16, and the payload's size at 28.
        byte[] packet = [.. WireProtocol.Marker, .. new byte[24], .. "Ready> "u8];
        (packet[16], packet[28]) = (1, 7);
        Bench.Chip.Flash.Write(Recited, packet);
        var line = new SerialLine(Bench.Line(null).Uart);
        DebugBytes.Connect(Bench.Chip, line);
        Bench.Advance(Ms(10));
        Assert.Equal("Ready> "u8.ToArray(), line.Unread.ToArray());
    }

    [Fact]
    public void A_hosted_prompt_is_seen_once()
    {
        Mixer mixer = null;
        Bench = Mixer.Bench(booted => mixer = booted);
        Bench.WaitRunning();
        var parts = new Queue<string>(["warming", " up", "\n"]);
        Bench.ReadSerial();
        mixer.Extra = () => Console.Write(parts.TryDequeue(out string part) ? part : "");
        Bench.WaitSerial("warming");
        Assert.Equal(2, parts.Count);
        Bench.Advance(Ms(100));
        Assert.Equal(" up\n"u8.ToArray(), Bench.ReadSerial());
    }
}
