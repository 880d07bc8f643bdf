using static System.FormattableString;

namespace NfClassB.Campaign;

/// <summary>One way in which one part of the appliance breaks, with the worst of its trials.</summary>
internal sealed record FailureMode(string Part, string Mode, Tally Trials)
{
    public static readonly string[] Columns = ["Part", "Fault", "Trials", "Noticed by", "Loads ended off", "Longest time", "Outcome"];

    /// <summary>Each module that noticed it in any trial. Empty if none did.</summary>
    public IReadOnlyList<string> NoticedBy => [.. Trials.Results.Select(result => result.NoticedBy).OfType<string>().Distinct()];

    /// <summary>In every trial.</summary>
    public bool LoadsEndedOff => Trials.Results.All(result => result.LoadsEndedOff == true);

    public Outcome Outcome => Trials.Results.Max(result => result.Outcome);

    public string[] Cells =>
    [
        Part, Mode, Invariant($"{Trials.Injected}"), NoticedText, LoadsEndedOff ? "yes" : "no",
        Wording.Of(Trials.Longest), Wording.Of(Outcome),
    ];

    private string NoticedText => Trials.Results.Count(result => result.NoticedBy is not null) switch
    {
        0 => "none",
        int some when some < Trials.Injected => $"{string.Join(", ", NoticedBy)} (in {some} of {Trials.Injected})",
        _ => string.Join(", ", NoticedBy),
    };

    public static FailureMode[] Of(CampaignResult result) =>
    [
        .. from trial in result.All.Results
           let fault = trial.Trial.Fault as WorldFault
           where fault is not null
           group trial by (fault.Part, fault.Mode) into mode
           select new FailureMode(mode.Key.Part, mode.Key.Mode, new(mode)),
    ];

    /// <summary>The table as RFC 4180 has it, with times in seconds. The byte order mark tells a spreadsheet that it is UTF-8.</summary>
    public static string Csv(IEnumerable<FailureMode> modes)
    {
        // A spreadsheet would take a cell that starts like this for a formula.
        static string Cell(string text) =>
            $"\"{(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        static string Line(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell)) + "\r\n";
        static string[] InSeconds(string[] cells, string time) => [.. cells[..^2], time, cells[^1]];

        return '\uFEFF' + Line(InSeconds(Columns, "Longest time (s)"))
            + string.Concat(modes.Select(mode => Line(InSeconds(mode.Cells, Invariant($"{mode.Trials.Longest?.TotalSeconds:0.000}")))));
    }
}
