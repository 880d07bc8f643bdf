using System.Xml.Linq;
using static NfClassB.Campaign.Html;

namespace NfClassB.Campaign;

/// <summary>The results as one self-contained page, for an assessor.</summary>
internal static class HtmlReport
{
    private const string Title = "NfClassB fault-injection campaign";

    private static readonly (string Shade, string Meaning)[] Shades =
        [("reported", "reported"), ("endedsafe", "ended safe"), ("escaped", "escaped"), ("none", "no trial")];

    public static string Of(CampaignResult result)
    {
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        XElement page = Tag(
            "html",
            new XAttribute("lang", "en"),
            Tag(
                "head",
                new XElement("meta", new XAttribute("charset", "utf-8")),
                new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width")),
                Tag("title", Title),
                Tag("style", style.ReadToEnd())),
            Tag(
                "body",
                Tag("h1", Title),
                Tag("p", Wording.Subject(result) + ". Simulated: nothing here ran on silicon."),
                Tag("p", Class(result.Passed ? "verdict" : "verdict failed"), Wording.Verdict(result)),
                Coverage(result),
                Registers(result),
                Section("Memory", HtmlCharts.MemoryMap(result), Legend(Shades), Tag("p", "Each cell has the colour of its worst trial.")),
                Section("Time to detection", Tag("p", "Simulated time from the fault to the safe state."), HtmlCharts.Times(result)),
                Escapes(result),
                Section("Method", List(ReportNotes.Method(result))),
                Section("Limits", List(ReportNotes.Limits(result))),
                Section("What was tested", Tag(
                    "table", Row("th", ["Binary", "SHA-256"]), result.Terrain.Hashes.Select(binary => Row("td", [binary.Name, Tag("code", binary.Sha256)]))))));
        return $"<!DOCTYPE html>\n{page.ToString(SaveOptions.DisableFormatting)}\n";
    }

    private static XElement List(IEnumerable<string> items) => Tag("ul", items.Select(item => Tag("li", item)));

    private static XElement Coverage(CampaignResult result)
    {
        static XElement Figures(string name, Tally tally, string style) =>
            Tag("tr", Class(tally.Escaped == 0 ? style : style + " leaks"), Tag("th", name), Wording.Figures(tally).Select(figure => Tag("td", figure)));

        return Section(
            "Coverage",
            Tag("table", Class("coverage"), Row("th", Wording.Columns.Prepend("Class")), result.Classes.Select(row => row.Tally.Kinds
                .Select(kind => Figures(kind.Name, kind.Tally, "kind"))
                .Prepend(Figures(row.Class.Title + (row.Class.Required ? "" : " (not required)"), row.Tally, "class")))),
            result.FaultFree is null ? null : Tag("p", Wording.Of(result.FaultFree)),
            List(result.FalseAlarms.Select(alarm => $"False alarm: {alarm}")),
            List(ReportNotes.Outcomes(result)),
            Tag("details", Tag("summary", "What ended the trials"), Tag("table", result.Classes.Select(row => row.Tally.Causes
                .Select(cause => Row("td", [row.Class.Title, cause.Key, $"{cause.Value:N0}"]))))));
    }

    private static XElement Registers(CampaignResult result) => Section(
        "Registers, bit by bit",
        HtmlCharts.RegisterMap(result),
        Legend([.. Shades, ("absent", "no such bit")]),
        Tag("p", "The left half of a bit is stuck at 0, and the right half stuck at 1. These cannot be tested:"),
        List(RegisterFaults.Untestable.Select(entry => $"{entry.Bits}. {entry.Reason}")));

    private static XElement Escapes(CampaignResult result) => Section(
        "Escapes",
        Tag("p", result.All.Escaped == 0
            ? "There were none."
            : $"To replay one, give its options to nfclassb campaign{(result.Terrain.IsFirmware ? ", with the same --image, --safety-time and --output" : "")}."),
        result.Classes.Where(row => row.Tally.Escaped > 0).Select(row => Tag(
            "details",
            row.Class.Required ? new XAttribute("open", "") : null,
            Tag("summary", $"{row.Class.Title}: {row.Tally.Escaped:N0}"),
            Tag("table", result.Escapes.Where(escape => escape.Trial.Class == row.Class)
                .Select(escape => Row("td", [escape.Trial.Kind, Tag("code", escape.Trial.Replay), escape.By]))))));
}
