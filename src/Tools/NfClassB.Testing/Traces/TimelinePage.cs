using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace NfClassB.Testing;

/// <summary>
/// Writes a run as a page that needs no other file, on which timeline.js draws one timeline. The page is built as a tree, so all text is
/// escaped. Nothing of the run goes into the script, and the page's policy allows no other script and no request.
/// </summary>
internal sealed class TimelinePage
{
    private const int MostReactions = 12;

    // The first two signals.
    private const int ResetCount = 0, Supervisor = 1;

    private readonly TestBench _bench;
    private readonly TimeSpan _end;
    private readonly Reaction[] _reactions;
    private readonly Highlights _highlights;
    private readonly SignalSet _set = new();
    private readonly (string Points, TimeSpan? Slice)[] _packed;

    private TimelinePage(TestBench bench, int mostPoints)
    {
        _bench = bench;
        _end = bench.Now > TimeSpan.Zero ? bench.Now : TimeSpan.FromMilliseconds(1);
        _reactions = [.. Reaction.AllOn(bench).Take(MostReactions)];
        _highlights = new(_reactions, _end);
        _set.Add(
            new("resets", SignalKind.Value), bench.Chip.Resets.Select((reset, i) => (reset.Time, i + 1.0)).Prepend((TimeSpan.Zero, 0)));
        _set.Add(new("supervisor", SignalKind.State), bench.Supervision.History.Select(change => (change.Time, (double)change.State)));
        _set.AddAllOn(bench);
        _packed = PagePoints.Of(_set, _end, _highlights, mostPoints);
    }

    public static string Of(TestBench bench, int mostPoints = PagePoints.MostPoints) =>
        $"<!DOCTYPE html>\n{new TimelinePage(bench, mostPoints).Page().ToString(SaveOptions.DisableFormatting)}\n";

    // The empty string keeps the end tag, which HTML needs.
    private static XElement Tag(string name, string? style, params object?[] content) =>
        new(
            name,
            "",
            style is null ? null : new XAttribute("class", style),
            content.Select(part => part is string text ? Legal(text) : part));

    private static XAttribute With(string name, object value) => new(name, value);

    private static string Legal(string text) =>
        string.Concat(
            Words.Printable(text)
                .EnumerateRunes()
                .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(TimelinePage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static XElement Lane(string kind, string name, params object?[] more) =>
        Tag("div", "lane", With("data-kind", kind), Tag("div", "name", name, Tag("small", null)), Tag("div", "plot"), more);

    private static XElement Row(PageNote note) => Tag("tr", note.Style,
        With("data-time", note.Time.TotalSeconds), Tag("th", null, Words.Of(note.Time)), Tag("td", null, note.Text));

    private static XElement Tools() => Tag("div", "tools",
        new[] { ("+", "Zoom in"), ("-", "Zoom out"), ("0", "Whole run") }.Select(
            button => Tag("button", null, With("value", button.Item1), button.Item2)),
        Tag("span", "note", "Scroll to zoom, drag to pan, point to read values, and click to measure from there."));

    private static XElement Legend() => Tag("p", "legend", new[]
    {
        ("off", "starting or stopped"), ("running", "running"), ("failed", "failed"),
        ("fault", "cause, or else the failure"), ("safe", "safe state"), ("reset", "reset"), ("busy", "more changes than fit"),
    }.Select(key => Tag("span", null, Tag("i", key.Item1), key.Item2)));

    private static XElement Callout(Reaction reaction)
    {
        (Stimulus? cause, Failure failure) = reaction;
        string outcome = failure.SafeAt is not TimeSpan safe ? "no safe state"
            : cause is null ? "safe state"
            : $"safe state after {Words.Span(safe - cause.Time)}";
        return Tag("div", "lane callout",
            With("data-from", reaction.Start.TotalSeconds),
            failure.SafeAt is null ? null : With("data-safe", failure.SafeAt.Value.TotalSeconds),
            Tag("div", "name", failure.Fault is Fault fault ? $"fault: {fault.Name ?? Words.Of(fault.Module)}" : "failure"),
            Tag("div", "plot", Tag("span", null, Tag("b", null, outcome), cause is null ? failure.Message : $"cause: {cause.Text}")));
    }

    private XElement Page()
    {
        string title = _bench.LastScenario?.Scenario.Name ?? "Trace";
        string kind = _bench.Host is not null ? "Hosted" : _bench.ApplicationRun is null ? "Firmware" : "The simulated runtime";
        bool hasPrinted = _bench.Output.Count > 0;

        // To a browser the marks of the CDATA section are comments in the script. They keep the page well-formed as XML too.
        string script = $"\n{Resource("timeline.js")}//";
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"//<![CDATA[{script}]]>")));
        string policy = $"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'";
        return Tag("html", null, With("lang", "en"),
            Tag("head", null,
                new XElement("meta", With("charset", "utf-8")),
                new XElement("meta", With("http-equiv", "Content-Security-Policy"), With("content", policy)),
                new XElement("meta", With("name", "viewport"), With("content", "width=device-width, initial-scale=1")),
                Tag("title", null, title),
                new XElement("style", Resource("timeline.css"))),
            Tag("body", null,
                Tag("h1", null, title),
                Tag("p", "note", $"{kind} on a virtual {_bench.Chip.Description.Name}, for {Words.Of(_bench.Now)} of simulated time."),
                _bench.LastScenario is ScenarioResult result ? Tag("p", result.Passed ? "verdict" : "verdict bad", result.Verdict) : null,
                Tools(),
                Tag("p", "note", With("id", "measure")),
                Tag("p", "note", With("id", "undrawn"), "The timeline appears once this page's script has run."),
                Timeline(hasPrinted),
                Legend(),
                Thinning(),
                Tag("h2", null, "What happened"),
                Tag("table", null, With("id", "events"), PageNotes.Events(_bench).Select(Row)),
                hasPrinted
                    ? Tag("section", null,
                        Tag("h2", null, "Printed in the time shown"),
                        Tag("table", null, With("id", "lines")),
                        Tag("p", "note", With("id", "more-lines")))
                    : null,
                Tag("template", null, With("id", "printed"), PageNotes.Lines(_bench.Output, _highlights).Select(Row)),
                new XElement("script", "//", new XCData(script))));
    }

    private XElement Timeline(bool hasPrinted) => Tag("div", null,
        With("id", "timeline"),
        With("data-end", _end.TotalSeconds),
        With("data-resets", _packed[ResetCount].Points),
        _reactions.Select(Callout),
        Enumerable.Range(Supervisor, _set.Signals.Count - Supervisor).Select(SignalLane),
        Lane("notes", "events", With("data-notes", "events")),
        hasPrinted ? Lane("notes", "printed", With("data-notes", "printed")) : null,
        Tag("div", "lane", With("data-kind", "axis"), Tag("div", "name"), Tag("div", "plot", With("id", "axis"))));

    /// <summary>A pin with PWM has one lane, which draws its duty and also reads its frequency.</summary>
    private XElement? SignalLane(int index)
    {
        Signal signal = _set.Signals[index];
        return signal.Kind is SignalKind.PwmLevel or SignalKind.Frequency ? null : Lane(
            signal.Kind.ToString().ToLowerInvariant(),
            signal.Name,
            With("data-unit", Legal(signal.Unit)),
            With("data-points", _packed[index].Points),
            signal.Kind == SignalKind.Duty ? With("data-hertz", _packed[index + 1].Points) : null);
    }

    private IEnumerable<XElement> Thinning() => _packed.Index()
        .Where(signal => signal.Item.Slice is not null)
        .DistinctBy(signal => _set.Signals[signal.Index].Name)
        .Select(signal => Tag("p", "note thinned",
            $"{_set.Signals[signal.Index].Name} changes too often for one page, so mostly its range in each "
            + $"{Words.Span(signal.Item.Slice!.Value)} is shown. A VCD file has every change."));
}
