using System.Text;
using NfClassB.Serial;
using NfClassB.Tests.Emulation;

namespace NfClassB.Tests.Serial;

/// <summary><c>monitor</c> on a pseudo-terminal, at whose other end the test plays a board byte by byte.</summary>
public sealed class MonitorLineTests : ImageTest
{
    private const string Report = "NfClassB FAILED module=ram reason=400 address=0x20000010 expected=0x00000000 actual=0x00000008";

    // The launcher's last words end a run, so that no test depends on the PC's speed.
    private const string End = "Test passed,My.Tests.Adds.0,1\nDone.\n";

    [Fact]
    public void Colours_are_neither_noise_nor_part_of_a_line() =>
        Assert.Equal(["ok", "hot"], Lines(Monitor(Says($"\e[1;32mok\e[0m\r\n\e[0m\n\e[38;5;9mhot\e[m\e[K\n{End}"), "--json").Succeeded()));

    [Fact]
    public void A_coloured_report_keeps_its_values()
    {
        ToolResult result = Monitor(Says($"\e[31m{Report.Replace("FAILED", "\e[1mFAILED\e[22m")}\e[0m\n{End}"), "--json");
        Assert.Equal((1, "0x00000008"), (result.ExitCode, Text(result.Json, "actual")));
    }

    [Fact]
    public void A_line_may_end_in_cr_alone() =>
        Assert.Equal(["one", "two", "three"], Lines(Monitor(Says($"one\rtwo\r\nthree\n\r{End}"), "--json").Succeeded()));

    [Fact]
    public void An_unfinished_line_is_shown_at_once_and_judged_when_it_is_whole()
    {
        var output = new SharedOutput();
        bool wasShown = false;
        int exitCode = Monitor(output, [], board =>
        {
            board.Write("NfClassB FAI"u8);
            wasShown = SpinWait.SpinUntil(() => output.Contains("] NfClassB FAI\n"), TimeSpan.FromSeconds(10));
            board.Write(Encoding.ASCII.GetBytes($"LED module=cpu\n{End}"));
        });
        Assert.Equal((true, 1), (wasShown, exitCode));
    }

    [Fact]
    public void The_end_of_a_run_does_not_cut_a_line()
    {
        // The run is over with "Done.", by which time the report has begun.
        ToolResult result = Monitor(
            board =>
            {
                board.Write(Encoding.ASCII.GetBytes(End + Report[..11]));
                Thread.Sleep(50);
                board.Write(Encoding.ASCII.GetBytes($"{Report[11..]}\n"));
            },
            "--json");
        Assert.Equal((1, "RamCell"), (result.ExitCode, Text(result.Json, "reason")));
    }

    [Fact]
    public void A_board_that_is_talking_already_is_not_pinged_and_the_rest_of_a_header_is_no_text()
    {
        int pings = 0;
        ToolResult result = Monitor(
            board =>
            {
                board.Write([.. Message("first\n")[3..], .. Message("Ready.\n")]);
                Thread.Sleep(400);
                pings = board.Read(new byte[1024]);
                board.Write(Message(End));
            },
            "--json");
        Assert.Equal(["first", "Ready."], Lines(result.Succeeded()));
        Assert.Equal(0, pings);
    }

    private static Action<PseudoTerminal> Says(string text) => board => board.Write(Encoding.UTF8.GetBytes(text));

    private static string[] Lines(ToolResult result) => Each(result.Json, "output", "text")[..^2];

    private static byte[] Message(string text) =>
    [
        .. "NFPKTV1\0"u8, .. "crc.crc."u8, 1, 0, 0, 0, 7, 0, 0, 0, 1, 0x20, 0, 0,
        .. BitConverter.GetBytes(text.Length), .. Encoding.ASCII.GetBytes(text),
    ];

    private ToolResult Monitor(Action<PseudoTerminal> play, params string[] options)
    {
        var output = new SharedOutput();
        return new(Monitor(output, options, play), output.ToString(), "");
    }

    private int Monitor(SharedOutput output, string[] options, Action<PseudoTerminal> play)
    {
        using var board = new PseudoTerminal(PathOf("port"));
        var error = new SharedOutput();
        Task playing = null;

        // The monitor says that it listens once the port is open.
        error.Written += () => playing ??= Task.Factory.StartNew(() => play(board), TaskCreationOptions.LongRunning);
        int exitCode = Cli.Program.Run(["monitor", PathOf("port"), "--seconds", "15", .. options], output, error);
        playing.Wait();
        return exitCode;
    }

    /// <summary>Output that another thread may read.</summary>
    private sealed class SharedOutput : TextWriter
    {
        private volatile string _text = "";

        public event Action Written;

        public override Encoding Encoding => Encoding.UTF8;

        public bool Contains(string text) => _text.Contains(text, StringComparison.Ordinal);

        public override void Write(char value)
        {
            _text += value;
            Written?.Invoke();
        }

        public override string ToString() => _text;
    }
}
