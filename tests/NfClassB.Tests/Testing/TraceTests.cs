using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using NfClassB.Testing;
using NfClassB.Tests.VirtualBoard;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class TraceTests : IDisposable
{
    private const string AwkwardName = "<script>alert(1)</script> $end \"é\u0001";

    private readonly TempDirectory _directory = new();
    private readonly TestBench _bench = Mixer.Bench();
    private readonly TimeSpan _struck, _off;

    public TraceTests()
    {
        _bench.NamePin("relay", Mixer.Relay);
        _bench.NamePin(AwkwardName, Mixer.Lid);
        _bench.SetVoltage("PA3", 1.65);
        _bench.WaitPin("relay", high: true);
        _struck = _bench.Now;
        _bench.Inject("ram:0x20010004:3:stuck1");
        _bench.ExpectFault(ModuleId.Ram);
        _off = _bench.Chip.Gpio.History.Last(change => change.Pin == Mixer.Relay).Time;
        _bench.Advance(Ms(30));
        _bench.Reset();
        _bench.Advance(Ms(30));
    }

    public void Dispose()
    {
        _bench.Dispose();
        _directory.Dispose();
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_dump_holds_the_pins_the_voltages_the_reset_and_the_state(bool asGtkWaveReadsIt)
    {
        string vcd = _directory.PathOf("run.vcd"), fst = _directory.PathOf("run.fst");
        _bench.SaveVcd(vcd);
        if (asGtkWaveReadsIt)
        {
            Skip.If(Tool.Run("sh", "-c", "command -v vcd2fst").ExitCode != 0, "GTKWave's vcd2fst is not installed.");
            Tool.Run("vcd2fst", vcd, fst).Succeeded();
            File.WriteAllText(vcd, Tool.Run("fst2vcd", fst).Succeeded().Output);
        }

        ILookup<string, (long Time, double Value)> signals = Parse(File.ReadAllText(vcd));
        double[] Values(string name) => [.. signals[name].Select(change => change.Value)];

        Assert.All(["relay_PB8", "supervisor_running", "reset", "fault_injected", "PC6"], name => Assert.Equal([0, 1, 0], Values(name)));
        Assert.Equal([0, 1], Values("supervisor_failed"));
        Assert.Equal(1.65, Values("PA3_V")[^1]);
        Assert.Equal([0, 25, 0], Values("PC6_percent_duty"));
        Assert.Equal([0, 2000, 0], Values("PC6_Hz"));
        Assert.Equal((long)_off.TotalMicroseconds, signals["relay_PB8"].Last().Time);
        Assert.NotEmpty(signals["script_alert_1_script_end_x01_PA1"]);
    }

    [Fact]
    public void The_page_gives_the_time_from_the_fault_to_the_safe_state_and_keeps_names_as_text()
    {
        _bench.SaveHtml(_directory.PathOf("run.html"));
        var page = XDocument.Load(_directory.PathOf("run.html"));
        Assert.Equal($"//\n{Trace.Script}//", Assert.Single(page.Descendants("script")).Value);
        Assert.Contains("<script>alert(1)</script>", page.Root.Value);
        string took = Regex.Match(Assert.Single(page.Descendants("b")).Value, @"^safe state after ([\d.]+) ms$").Groups[1].Value;
        Assert.Equal((_off - _struck).TotalMilliseconds, double.Parse(took, CultureInfo.InvariantCulture), 1.0);
    }

    [Fact]
    public void Emulate_writes_both_traces_and_claims_no_safe_state_for_a_fault_that_was_only_printed()
    {
        string vcd = _directory.PathOf("run.vcd"), html = _directory.PathOf("run.html");
        Tool.NfClassB(
            "emulate", BareImage.Build("firmware.c"),
            "--seconds", "0.45", "--fault", "ram:0x20010000:3:stuck1@0.2", "--vcd", vcd, "--html", html);
        Assert.Equal([0, 1, 0, 1, 0], Parse(File.ReadAllText(vcd))["PB0"].Select(change => change.Value));
        Assert.Equal("no safe state", Assert.Single(XDocument.Load(html).Descendants("b")).Value);
    }

    private static ILookup<string, (long Time, double Value)> Parse(string vcd)
    {
        Dictionary<string, string> names = Regex.Matches(vcd, @"\$var \w+ \d+ (\S+) (\S+) \$end")
            .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value);
        long time = 0;
        List<(string Name, long Time, double Value)> changes = [];
        const string Line = @"^(#(?<time>\d+)|(?<value>[01])(?<id>\S+)|r(?<value>\S+) (?<id>\S+))$";
        foreach (Match line in Regex.Matches(vcd, Line, RegexOptions.Multiline))
        {
            if (line.Groups["time"].Success)
            {
                time = long.Parse(line.Groups["time"].Value, CultureInfo.InvariantCulture);
            }
            else
            {
                changes.Add((names[line.Groups["id"].Value], time, double.Parse(line.Groups["value"].Value, CultureInfo.InvariantCulture)));
            }
        }

        return changes.ToLookup(change => change.Name, change => (change.Time, change.Value));
    }
}
