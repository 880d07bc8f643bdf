using System.Xml.Linq;
using static NfClassB.Campaign.Html;

namespace NfClassB.Campaign;

/// <summary>The results as one self-contained page, for an assessor.</summary>
internal static class HtmlReport
{
    private const string Title = "NfClassB fault-injection campaign";

    private static readonly (string Shade, string Meaning)[] Shades =
        [("reported", "reported"), ("endedsafe", "ended safe"), ("tolerated", "tolerated"), ("escaped", "escaped"), ("none", "no trial")];

    public static string Of(CampaignResult result) => Page(
        Title,
        Tag("p", Wording.Subject(result) + ". Simulated: nothing here ran on silicon."),
        Tag("p", Class(result.Passed ? "verdict" : "verdict failed"), Wording.Verdict(result)),
        result.FaultFree is null ? null : Tag("p", Wording.Of(result.FaultFree)),
        List(result.FalseAlarms.Select(alarm => $"False alarm: {alarm}")),
        List(Wording.NotCovered(result)),
        result.SafetyCode is null ? null : EveryBit(result),
        Wording.Tables(result).Select(table => Coverage(table.Title, table.Tally)),
        Section("Outcomes", List(ReportNotes.Outcomes(result))),
        Registers(result),
        Section("Memory", HtmlCharts.MemoryMap(result), Legend(Shades), Tag("p", ReportNotes.MemoryMap)),
        Section("Time to detection", Tag("p", "Simulated time from the fault to the safe state."), HtmlCharts.Times(result)),
        Escapes(result),
        Section("Method", List(ReportNotes.Method(result))),
        Section("Limits", List(ReportNotes.Limits(result))),
        Section("What was tested", Tag(
            "table",
            Row("th", ["Binary", "SHA-256"]),
            result.Terrain.Hashes.Select(binary => Row("td", [binary.Name, Tag("code", binary.Sha256)])))));

    private static XElement Coverage(string title, Tally table)
    {
        static XElement Figures(string name, Tally tally, string style) =>
            Tag(
                "tr",
                Class(tally.Escaped == 0 ? style : style + " leaks"),
                Tag("th", name),
                Wording.Figures(tally).Select(figure => Tag("td", figure)));

        static XElement Heading(FaultClass row, Tally tally) => row.Required
            ? Figures(row.Title, tally, "class")
            : Tag("tr", Class("class"), Tag("th", row.Title), Wording.Columns.Select(_ => Tag("td")));

        return Section(
            title,
            Tag("p", ReportNotes.About(table.Classes[0].Class)),
            Tag("table", Class("coverage"), Row("th", Wording.Columns.Prepend("Class")), table.Classes.Select(row =>
                row.Tally.Kinds.Select(kind => Figures(kind.Name, kind.Tally, "kind")).Prepend(Heading(row.Class, row.Tally)))),
            Tag("details", Tag("summary", "What ended the trials"), Tag("table", table.Classes.Select(row => row.Tally.Causes
                .Select(cause => Row("td", [row.Class.Title, cause.Key, $"{cause.Value:N0}"]))))));
    }

    private static XElement EveryBit(CampaignResult result) => Section(
        EveryBitFigures.Title,
        Tag("table", Row("th", EveryBitFigures.Columns.Prepend("Code")), result.EveryBit.Select(row => Row("td", row.Cells))),
        Tag("table", result.PinEscapes.Select(escape => Row("td", [Tag("code", escape.Replay), EveryBitFigures.Describe(escape)]))));

    private static XElement Registers(CampaignResult result) => Section(
        "Registers, bit by bit",
        HtmlCharts.RegisterMap(result),
        Legend([.. Shades, ("absent", "no such bit")]),
        Tag("p", "The left half of a bit is stuck at 0, and the right half stuck at 1. "
            + "Each has the colour of its worst trial, in the appliance or on its test alone. These cannot be tested:"),
        List(RegisterFaults.Untestable.Select(entry => $"{entry.Bits}. {entry.Reason}")));

    private static XElement Escapes(CampaignResult result) => Section(
        "Escapes",
        Tag("p", result.All.Escaped == 0
            ? "There were none."
            : "To replay one, give its options to nfclassb campaign"
                + $"{(result.Terrain.IsFirmware ? ", with the same --image, --scenario, --safety-time and --output" : "")}."),
        result.All.Classes.Where(row => row.Tally.Escaped > 0).Select(row => Tag(
            "details",
            row.Class.Required ? new XAttribute("open", "") : null,
            Tag("summary", $"{row.Class.Title}: {row.Tally.Escaped:N0}"),
            Tag("table", result.Escapes.Where(escape => escape.Trial.Class == row.Class)
                .Select(escape => Row("td", [escape.Trial.Kind, Tag("code", escape.Replay), escape.By]))))));
}
