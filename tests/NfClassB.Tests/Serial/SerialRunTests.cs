using System.Text;
using NfClassB.Serial;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Serial;

/// <summary>What the monitor makes of a conversation, on a clock that the test moves.</summary>
public class SerialRunTests
{
    private const string Pass = "Test passed,My.Tests.Adds.0,1\n";

    private TimeSpan _now;

    /// <summary>A step is a word for a packet or an event, or else the text of a message.</summary>
    [Theory]
    [InlineData(null, "", "answer", "tick\n")]
    [InlineData(null, "", "answer", "tick\n", "start", "answer", "tick\n")]
    [InlineData(null, "", "plain")]
    [InlineData(null, "", "answer", "Error: a3000000\n")]
    [InlineData(FailureCause.Silent, "since it restarted", "answer", "tick\n", "start", "answer")]
    [InlineData(FailureCause.Silent, "since it restarted or came back", "answer", "tick\n", "lost", "back", "answer")]
    [InlineData(FailureCause.Silent, "did not come back", "answer", "tick\n", "lost")]
    [InlineData(FailureCause.Silent, "stopped answering", "answer", "tick\n", "wait")]
    [InlineData(FailureCause.Silent, "printed nothing", "answer", "NFPK")]
    [InlineData(FailureCause.Silent, "has ended", "ended")]
    [InlineData(FailureCause.Silent, "only noise", "noise")]
    [InlineData(FailureCause.Silent, "answered no ping", "echo")]
    [InlineData(null, "", "cut", "answer", "tick\n")]
    [InlineData(null, "", "answer", "cut", "Resolving.\n", "cut", "Ready.\n")]
    [InlineData(null, "", "answer", "tick\n", "cut", "start", "answer", "tick\n")]
    [InlineData(FailureCause.Silent, "damaged at 0.3", "answer", "cut", "tick\n")]
    [InlineData(null, "", "old\n", "cut", "tick\n", "tick\n")]
    [InlineData(FailureCause.Silent, "damaged at 0.5", "tick\n", "tick\n", "tick\n", "cut", "tick\n")]
    [InlineData(FailureCause.NotStarted, "nanoBooter", "booter")]
    [InlineData(
        FailureCause.NotStarted, "Link failure", "answer", "Resolving.\n", "Link failure: some assembly references cannot be resolved!!\n")]
    [InlineData(FailureCause.NotStarted, "in this time", "answer", "Resolving.\n")]
    [InlineData(FailureCause.TestsIncomplete, "may be missing", "answer", Pass, "Done.\n")]
    [InlineData(FailureCause.TestsIncomplete, "may be missing", "answer", "Ready.\n", Pass, "start", "answer", "Ready.\n", Pass, "Done.\n")]
    [InlineData(FailureCause.TestsIncomplete, "did not finish", "answer", "Ready.\n", Pass)]
    [InlineData(FailureCause.SelfTest, "module=cpu", "answer", "cut", "NfClassB FAILED module=cpu\n")]
    public void The_verdict_goes_only_as_far_as_the_line_shows(FailureCause? cause, string message, params string[] steps)
    {
        FirmwareFailure failure = Play(restart: false, steps);
        Assert.Equal(cause, failure?.Cause);
        Assert.Contains(message, failure?.Message ?? "");
    }

    [Fact]
    public void A_board_that_ignores_the_restart_is_no_pass() =>
        Assert.Contains("did not restart", Play(restart: true, "answer", "tick\n").Message);

    [Fact]
    public void A_restart_whose_reply_is_lost_still_counts() => Assert.Null(Play(restart: true, "answer", "start", "answer", "Ready.\n"));

    [Fact]
    public void A_failure_that_is_mixed_with_an_answer_is_no_pass()
    {
        byte[] answer = Packet(0, 0x8003, [0, 0, 1, 0, 0, 0, 0, 0]), tick = Packet(1, 0x2001, "tick\n"u8.ToArray());
        byte[] failure = Packet(1, 0x2001, "NfClassB FAILED module=ram\n"u8.ToArray());
        var random = new Random(1);
        for (int round = 0; round < 20_000; round++)
        {
            // The answer cuts in anywhere, and the two threads then take turns of a few bytes.
            Queue<byte> one = new(failure), other = new(answer);
            List<byte> mixed = [];
            for (int turn = random.Next(failure.Length);
                one.Count + other.Count > 0;
                turn = random.Next(1, 2 + (round % 50)), (one, other) = (other, one))
            {
                mixed.AddRange(Enumerable.Range(0, Math.Min(turn, one.Count)).Select(_ => one.Dequeue()));
            }

            var run = new SerialRun(() => _now, restart: false);
            run.Receive([.. answer, .. tick, .. mixed, .. round % 2 == 0 ? tick : []]);
            run.Finish();
            Assert.True(run.Failures.Count > 0, $"Round {round} passed: {Convert.ToHexString([.. mixed])}");
        }
    }

    [Fact]
    public void A_board_is_pinged_only_while_it_is_quiet()
    {
        var run = new SerialRun(() => _now, restart: false);
        run.Receive(Packet(0, 0x8003, [0, 0, 1, 0, 0, 0, 0, 0]));
        for (int second = 0; second < 10; second++)
        {
            run.Receive(Packet(1, 0x2001, "tick\n"u8.ToArray()));
            _now += TimeSpan.FromSeconds(1);
            Assert.Null(run.NextPacket());
        }

        _now += TimeSpan.FromSeconds(1);
        Assert.NotNull(run.NextPacket());
    }

    private static byte[] Packet(uint command, uint flags, byte[] payload) =>
        [
            .. "NFPKTV1\0"u8, .. new byte[8], .. BitConverter.GetBytes(command), .. new byte[4],
            .. BitConverter.GetBytes(flags), .. BitConverter.GetBytes(payload.Length), .. payload,
        ];

    private FirmwareFailure Play(bool restart, params string[] steps)
    {
        var run = new SerialRun(() => _now, restart);
        foreach (string step in steps)
        {
            byte[] sent = run.NextPacket();
            _now += TimeSpan.FromSeconds(step == "wait" ? 10 : 0.1);
            (step == "lost" ? run.OnPortLost : step == "back" ? run.OnPortBack : (Action)null)?.Invoke();
            run.Receive(step switch
            {
                "wait" or "lost" or "back" => [],
                "start" => Packet(0, 0x2001, []),
                "answer" => Packet(0, 0x8003, [0, 0, 1, 0, 0, 0, 0, 0]),
                "ended" => Packet(0, 0x8003, [0, 0, 1, 0, 4, 0, 0, 0]),
                "booter" => Packet(0, 0x8003, [1, 0, 1, 0, 0, 0, 0, 0]),
                "cut" => Packet(2, 0x8003, new byte[500])[..40],
                "NFPK" => "NFPK"u8.ToArray(),
                "echo" => sent,
                "plain" => "hello\r\n"u8.ToArray(),
                "noise" => [0xF8, (byte)'x', 0x80, (byte)'\n', 0x1E, 0xFE],
                _ => Packet(1, 0x2001, Encoding.UTF8.GetBytes(step)),
            });
        }

        run.Finish();
        return Verdict.Of(run)?.First;
    }
}
