using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using NfClassB.Images;
using NfClassB.Testing;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class TracePageTests : IDisposable
{
    private const string Awkward = "</script></template><img src=x onerror=alert(1)>]]> &amp; \" $end\n#5";

    private readonly TempDirectory _directory = new();
    private TestBench _bench = Idle.Bench();

    public void Dispose()
    {
        _bench.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public void A_plotted_signal_is_in_both_traces_from_its_first_value_on()
    {
        _bench.Advance(Ms(10));
        _bench.Plot("oven", 20.5, "°C");
        _bench.Advance(Ms(10));
        _bench.Plot("oven", 181.25, "°C");
        _bench.Plot("leak", 2e-9, "l/s");

        var trace = Trace.Of(_bench);
        Assert.Equal([(Ms(10), 20.5, 20.5), (Ms(20), 181.25, 181.25)], trace.Points("oven"));
        Assert.Equal("°C", trace.Lane("oven").Attribute("data-unit").Value);
        string vcd = Dump();
        Assert.Contains("$var real 64 s4 oven_C $end\n$var real 64 s5 leak_l_per_s $end\n", vcd);
        Assert.EndsWith("#10000\nr20.5 s4\n#20000\nr181.25 s4\nr2E-09 s5\n#20001\n", vcd);
    }

    [Fact]
    public void A_plot_that_makes_no_sense_is_refused()
    {
        _bench.Plot("oven", 20, "°C");
        Assert.Contains("has the unit '°C'", Assert.Throws<InputException>(() => _bench.Plot("oven", 293, "K")).Message);
        Assert.Throws<InputException>(() => _bench.Plot("oven", double.NaN, "°C"));
        Assert.Throws<InputException>(() => _bench.Plot(" ", 1));
        Assert.Throws<InputException>(() => Enumerable.Range(0, 100).ToList().ForEach(i => _bench.Plot($"step {i}", i)));
        Assert.Equal(100, _bench.Plots.Count);
    }

    [Fact]
    public void Names_units_and_printed_lines_stay_text()
    {
        _bench.Plot(Awkward, 1, Awkward);
        _bench.Plot("温度", 2);
        _bench.Plot("湿度", 3);
        _bench.Print(new(_bench.Now, Awkward));

        var trace = Trace.Of(_bench);
        string shown = Awkward.Replace("\n", "\\n");
        Assert.Equal(shown, trace.Lane(shown).Attribute("data-unit").Value);
        Assert.Equal([shown], trace.Rows("printed"));
        Assert.Equal($"//\n{Trace.Script}//", Assert.Single(trace.Page.Descendants("script")).Value);
        Assert.DoesNotContain(trace.Page.Descendants().Attributes(), attribute => attribute.Name.LocalName is "src" or "href");

        string[] lines = Dump().Split('\n')[3..^1];
        Assert.All(lines, line => Assert.Matches(@"^(\$var \w+ \d+ s\d \w+ \$end|\$\w+ \$end|#\d|[01]s\d|r\d s\d)$", line));
        Assert.Equal(["signal", "signal_2"], lines[5..7].Select(line => line.Split(' ')[4]));
    }

    [Fact]
    public void PWM_is_one_lane_whose_level_is_the_duty()
    {
        Mixer mixer = UseMixer();
        mixer.Pwm.DutyCycle = 0.75;
        _bench.Advance(Ms(30));

        var trace = Trace.Of(_bench);
        Assert.Equal("duty", trace.Lane("PC6").Attribute("data-kind").Value);
        Assert.Equal([0, 25, 75], trace.Points("PC6").Select(point => point.Most));
        Assert.Equal([0, 2000], trace.Points("PC6", "data-hertz").Select(point => point.Most));
    }

    [Fact]
    public void A_signal_with_too_many_changes_keeps_its_extremes_and_its_last_second_and_the_page_says_so()
    {
        for (int i = 0; i < 10_000; i++)
        {
            _bench.Plot("busy", i == 4321 ? 99 : i % 7);
            _bench.Plot("quiet", i / 100);
            _bench.Advance(Ms(10));
        }

        var trace = new Trace(TimelinePage.Of(_bench, mostPoints: 1000));
        List<(TimeSpan Time, double Least, double Most)> busy = trace.Points("busy");
        Assert.InRange(busy.Count, 200, 900);
        Assert.All(Enumerable.Range(0, 10_000), i =>
        {
            (_, double least, double most) = busy.FindLast(point => point.Time <= Ms(10 * i));
            Assert.InRange(i == 4321 ? 99 : i % 7, least, most);
            Assert.True(i < 9900 || least == most);
        });
        Assert.Equal(Enumerable.Range(0, 100).Select(i => (Ms(1000 * i), (double)i, (double)i)), trace.Points("quiet"));
        Assert.Equal("busy", Assert.Single(Regex.Matches(trace.Page.ToString(), @"(\w+) changes too often")).Groups[1].Value);
    }

    [Fact]
    public void A_models_changes_and_a_flood_of_lines_crowd_out_nothing_in_silence()
    {
        for (int i = 0; i < 12_000; i++)
        {
            _bench.SetVoltage("PA3", i / 4000.0);
            _bench.Print(new(_bench.Now, $"line {i}"));
            _bench.Advance(Ms(1));
        }

        _bench.SetPin("PA1", true);
        var trace = Trace.Of(_bench);
        Assert.Equal(["PA3 set to 0 V (11999 more follow)", "PA1 set high"], trace.Rows("events"));
        Assert.Equal(["line 4999", "2000 lines are left out of this page", "line 7000"], trace.Rows("printed")[4999..5002]);
        Assert.Equal("line 11999", trace.Rows("printed")[^1]);
    }

    [SkippableFact]
    public void In_a_browser_the_page_zooms_pans_and_reads_values_as_text()
    {
        Skip.IfNot(Browser.IsInstalled, "Chromium is not installed.");
        UseMixer();
        _bench.Plot(Awkward, 20, Awkward);
        _bench.Advance(Ms(500) - _bench.Now);
        _bench.Print(new(_bench.Now, Awkward));
        _bench.Plot(Awkward, 180.5, Awkward);
        _bench.Advance(Ms(500));
        _bench.SaveHtml(_directory.PathOf("run.html"));

        using var browser = new Browser(_directory.PathOf("run.html"), _directory.PathOf("profile"));
        browser.WaitUntil("document.querySelector('canvas') && !document.getElementById('undrawn')");
        double Axis(string what) => browser.Evaluate($"document.getElementById('axis').getBoundingClientRect().{what}").GetDouble();
        (double left, double width, double y) = (Axis("left"), Axis("width"), Axis("top") + 5);
        string[] ReadAt(double place, int buttons = 0)
        {
            browser.Mouse(new { type = "mouseMoved", x = left + (place * width), y, buttons, button = buttons == 0 ? "none" : "left" });
            return [.. browser.Evaluate("[...document.querySelectorAll('output')].map(output => output.textContent)")
                .EnumerateArray().Select(text => text.GetString())];
        }

        double TimeAt(double place) => double.Parse(ReadAt(place)[^1][..^2], CultureInfo.InvariantCulture);

        string shown = Awkward.Replace("\n", "\\n");
        Assert.Superset(new HashSet<string> { "running", "25 % duty at 2000 Hz", $"20 {shown}" }, ReadAt(0.4).ToHashSet());
        Assert.Contains(shown, ReadAt(0.495));
        Assert.Contains($"180.5 {shown}", ReadAt(0.6));
        Assert.Equal(0, browser.Evaluate("document.images.length").GetInt32());

        (double middle, double quarter) = (TimeAt(0.5), TimeAt(0.75) - TimeAt(0.5));
        browser.Mouse(new { type = "mouseWheel", x = left + (width / 2), y, deltaX = 0, deltaY = -400 });
        browser.WaitUntil("document.querySelectorAll('#lines tr').length === 1");
        Assert.Equal(middle, TimeAt(0.5), 0.005);
        Assert.Equal(middle + (quarter / 4), TimeAt(0.75), 0.005);

        browser.Mouse(new { type = "mousePressed", x = left + (0.75 * width), y, button = "left", clickCount = 1 });
        ReadAt(0.5, buttons: 1);
        browser.Mouse(new { type = "mouseReleased", x = left + (0.5 * width), y, button = "left", clickCount = 1 });
        Assert.Equal(middle + (quarter / 2), TimeAt(0.75), 0.005);
    }

    private Mixer UseMixer()
    {
        Mixer mixer = null;
        _bench.Dispose();
        _bench = Mixer.Bench(booted => mixer = booted);
        _bench.WaitPin(Mixer.Relay, high: true);
        return mixer;
    }

    private string Dump()
    {
        _bench.SaveVcd(_directory.PathOf("run.vcd"));
        return File.ReadAllText(_directory.PathOf("run.vcd"));
    }
}
