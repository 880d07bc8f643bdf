using NfClassB.Campaign;
using Spectre.Console;

namespace NfClassB.Cli.Campaign;

/// <summary>The results, for a terminal.</summary>
internal static class CampaignText
{
    private const int MostEscapes = 20, Width = 140;

    public static void Print(TextWriter output, CampaignResult result)
    {
        output.WriteLine($"Fault-injection campaign: {Wording.Subject(result)}");
        if (result.Classes is [(FaultClass only, { Results: [TrialResult replay] })] && only == FaultClass.Replay)
        {
            output.WriteLine(replay.Trial.Replay);
            output.WriteLine($"{Wording.Of(replay.Outcome)}{(replay.Time is null ? "" : $" after {Wording.Of(replay.Time)}")}: {replay.By}");
            return;
        }

        Table table = new Table().Border(TableBorder.Simple).AddColumn("Class");
        Array.ForEach(Wording.Columns, name => table.AddColumn(new TableColumn(name).RightAligned()));
        foreach ((FaultClass row, Tally tally) in result.Classes)
        {
            table.AddRow(Wording.Figures(tally).Prepend(row.Title + (row.Required ? "" : " *")).Select(cell => new Text(cell)));
        }

        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No });
        console.Profile.Width = Width;
        console.Write(table);

        string?[] lines =
        [
            result.Classes.Any(row => !row.Class.Required) ? "* Measured, and not required." : null,
            Wording.Jumps(result),
            result.FaultFree is null ? null : Wording.Of(result.FaultFree),
            .. result.FalseAlarms.Select(alarm => $"False alarm: {alarm}"),
            .. result.Escapes.Take(Math.Min(result.RequiredEscapes, MostEscapes)).Select(escape => $"Escaped: {escape.Trial.Replay} ({escape.By})"),
            result.RequiredEscapes > MostEscapes ? "--json and --html list every escape." : null,
            Wording.Verdict(result),
        ];
        foreach (string line in lines.OfType<string>())
        {
            output.WriteLine(line);
        }
    }
}
