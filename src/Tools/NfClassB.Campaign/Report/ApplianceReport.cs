using System.Xml.Linq;
using NfClassB.Testing;
using static System.FormattableString;
using static NfClassB.Campaign.Html;

namespace NfClassB.Campaign;

/// <summary>The results on a user's application, as the document that an assessor is given.</summary>
/// <param name="name">What the user calls the application.</param>
/// <param name="command">What repeats the campaign.</param>
internal sealed class ApplianceReport(CampaignResult result, string name, string command, DateTimeOffset date)
{
    private readonly HealthyRun _healthy = result.Terrain.Application!;

    public string Html => Page(
        $"Fault-injection report: {Words.Printable(name)}",
        Tag("p", Class(result.Passed ? "verdict" : "verdict failed"), Wording.Verdict(result)),
        List(result.FalseAlarms.Select(alarm => $"False alarm: {alarm}")),
        Subject(),
        Section("What was not simulated", List(ApplianceNotes.NotSimulated.Concat(Wording.NotCovered(result)))),
        Standard(),
        FailureModes(),
        Escapes(),
        Conditions(),
        ChipFaults(),
        Section("Method", List(ApplianceNotes.Method)),
        Section("Files", Grid(["File", "SHA-256"], result.Terrain.Hashes.Select(file => Line(null, file.Name, Tag("code", file.Sha256))))));

    private static XElement Grid(IEnumerable<string> columns, IEnumerable<XElement> rows) =>
        Tag("table", Class("grid"), Tag("thead", Row("th", columns)), Tag("tbody", rows));

    // A character that XML cannot hold would end the writing of the page.
    private static XElement Line(string? style, params IEnumerable<object> cells) => Tag(
        "tr", style is null ? null : Class(style), cells.Select(cell => Tag("td", cell is string text ? Words.Printable(text) : cell)));

    private XElement Subject()
    {
        string Describe(LoadPin load) => $"{_healthy.Labels[load.Pin]}, on when {Words.Of(!load.ActiveLow)}";

        (string, object)[] facts =
        [
            ("Appliance", name),
            ("World", _healthy.Subject.World.Path ?? "No scenario file"),
            ("Board", result.Terrain.Board.Name),
            ("Loads", string.Join("; ", _healthy.Loads.Select(Describe))),
            ("Process safety time", $"{Words.Span(_healthy.Measures.SafetyTime)}; for memory, {Words.Span(_healthy.Measures.MemoryTime)}"),
            ("Versions", $"NfClassB {typeof(Supervisor).Assembly.GetName().Version?.ToString(3)}, on .NET {Environment.Version}"),
            ("Seed and date", Invariant($"{result.Settings.Seed}; {date.UtcDateTime:yyyy-MM-dd HH:mm} UTC")),
            ("To repeat it", Tag("code", Words.Printable(command))),
        ];
        return Section("What was tested", Tag("table", Class("grid facts"), facts.Select(fact => Line(null, fact.Item1, fact.Item2))));
    }

    private XElement Standard() => Section(
        "IEC 60335-1, table R.1",
        Grid(
            ["Row", "Component", "This appliance's measure", "Trials", "Caught", "Worst time", "Result"],
            StandardRow.Of(result).Select(row => Line(
                row.IsRed ? "red" : row.State == RowState.Shown ? "green" : "grey",
                row.Number,
                row.Component,
                row.MeasureText,
                $"{row.Trials.Injected}",
                $"{row.Trials.Caught}",
                Wording.Of(row.Trials.Longest),
                row.StateText))),
        Tag("p", Class("caption"), "Class B does not require rows 1.2, 1.4, 1.5 and 8. A trial that was neither caught nor escaped was "
            + "tolerated. A fault such as a welded relay shows only once the load should go off, and its time includes that wait."));

    private XElement FailureModes() => Section(
        "Failure modes of the appliance",
        Grid(FailureMode.Columns, FailureMode.Of(result).Select(mode => Line(
            mode.Outcome switch { Outcome.Escaped => "red", Outcome.Tolerated => "grey", _ => "green" }, mode.Cells))));

    private XElement Escapes() => Section(
        "Escapes",
        result.All.Escaped == 0
            ? Tag("p", "There were none.")
            : Grid(["Class", "Fault", "What was seen"], result.Escapes.Select(escape =>
                Line("red", escape.Trial.Class.Title, escape.Replay, escape.By))));

    private XElement Conditions() => Section(
        "Conditions of use",
        Grid(["Checked by this run", "Holds", "Detail"], ApplianceNotes.Checked(_healthy).Select(check =>
            Line(check.Holds ? "green" : "amber", check.Condition, check.Holds ? "yes" : "no", check.Seen))),
        Tag("p", "These are left to the reader, with the rest of the library's conditions of use:"),
        List(ApplianceNotes.LeftToReader));

    private XElement ChipFaults() => Section(
        "Faults of the chip",
        Grid(
            Wording.Columns.Prepend("Class"),
            result.All.Classes.Where(row => row.Tally.Results[0].Trial.Fault is not WorldFault).Select(row =>
                Line(row.Tally.Escaped > 0 ? "red" : null, Wording.Figures(row.Tally).Prepend(row.Class.Title)))));
}
