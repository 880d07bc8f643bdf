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
        if (result.Replay is TrialResult replay)
        {
            output.WriteLine(replay.Replay);
            string after = replay.Time is null ? "" : $" after {Wording.Of(replay.Time)}";
            output.WriteLine($"{Wording.Of(replay.Outcome)}{after}: {replay.By}. {replay.Explanation}".TrimEnd());
            if (replay.PinEscape is not null)
            {
                output.WriteLine($"Judged by {EveryBitFigures.Describe(replay)}.");
            }

            return;
        }

        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No });
        console.Profile.Width = Width;
        foreach ((string title, Tally trials) in Wording.Tables(result))
        {
            Table table = new Table().Border(TableBorder.Simple).AddColumn(title);
            Array.ForEach(Wording.Columns, name => table.AddColumn(new TableColumn(name).RightAligned()));

            // One share of several kinds that are found so unequally would mean nothing.
            IEnumerable<(string, Tally)> rows =
                trials.Classes.SelectMany(row => row.Class.Required ? [(row.Class.Title, row.Tally)] : row.Tally.Kinds);
            foreach ((string name, Tally tally) in rows)
            {
                table.AddRow(Wording.Figures(tally).Prepend(name).Select(cell => new Text(cell)));
            }

            console.Write(table);
        }

        if (result.SafetyCode is not null)
        {
            Table table = new Table().Border(TableBorder.Simple).AddColumn(EveryBitFigures.Title);
            Array.ForEach(EveryBitFigures.Columns, name => table.AddColumn(new TableColumn(name).RightAligned()));
            foreach (EveryBitFigures row in result.EveryBit)
            {
                table.AddRow(row.Cells.Select(cell => new Text(cell)));
            }

            console.Write(table);
        }

        if (FailureMode.Of(result) is [_, ..] modes)
        {
            Table table = new Table().Border(TableBorder.Simple).AddColumns(FailureMode.Columns);
            Array.ForEach(modes, mode => table.AddRow(mode.Cells.Select(cell => new Text(cell))));
            console.Write(table);
        }

        string[] escapes = result.SafetyCode is null
            ? [.. result.Escapes.Take(result.RequiredEscapes).Select(escape => $"Escaped: {escape.Replay} ({escape.By})")]
            : [.. result.PinEscapes.Select(escape => $"Escaped: {escape.Replay} ({EveryBitFigures.Describe(escape)})")];
        string?[] lines =
        [
            .. Wording.NotCovered(result),
            .. Wording.Unmeasured(result),
            Wording.ShortCuts(result),
            result.FaultFree is null ? null : Wording.Of(result.FaultFree),
            .. result.FalseAlarms.Select(alarm => $"False alarm: {alarm}"),
            .. escapes.Take(MostEscapes),
            escapes.Length > MostEscapes ? "--json and --html list every escape." : null,
            Wording.Verdict(result),
        ];
        foreach (string line in lines.OfType<string>())
        {
            output.WriteLine(line);
        }
    }
}
