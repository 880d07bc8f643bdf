using System.Text.RegularExpressions;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>A row of one of the page's tables.</summary>
/// <param name="Style"><c>bad</c> for a failure or an injected fault, and <c>gap</c> for a word of what is left out.</param>
internal sealed record PageNote(TimeSpan Time, string Text, string? Style = null);

/// <summary>Chooses the events and the printed lines that a page holds. Whatever is left out is counted in its place.</summary>
internal static partial class PageNotes
{
    private const int MostOfAKind = 100, MostKinds = 200, LinesAtEachEnd = 5000, MostLinesInHighlights = 5000, LongestLine = 300;

    /// <summary>
    /// Oldest first. Events that differ only in their numbers are of one kind. A kind that has too many is listed once, so that a model's
    /// changes crowd out nothing.
    /// </summary>
    public static IEnumerable<PageNote> Events(TestBench bench)
    {
        Dictionary<string, (long Count, List<PageNote> First)> kinds = [];
        foreach (PageNote note in AllEvents(bench))
        {
            string kind = Number().Replace(note.Text, "");
            kind = kinds.Count < MostKinds || kinds.ContainsKey(kind) ? kind : "";
            (long count, List<PageNote> first) = kinds.TryGetValue(kind, out (long, List<PageNote>) known) ? known : (0, []);
            kinds[kind] = (count + 1, first);
            if (count < MostOfAKind)
            {
                first.Add(note);
            }
        }

        return kinds.Values
            .SelectMany(kind => kind.Count <= MostOfAKind
                ? kind.First
                : [kind.First[0] with { Text = $"{kind.First[0].Text} ({kind.Count - 1} more follow)" }])
            .OrderBy(note => note.Time);
    }

    /// <summary>The first lines, the last, and those in the highlights.</summary>
    public static IEnumerable<PageNote> Lines(IReadOnlyList<DebugLine> lines, Highlights highlights)
    {
        int inHighlights = 0, leftOut = 0;
        TimeSpan gapBegan = default;
        foreach ((int index, DebugLine line) in lines.Index())
        {
            bool isAtAnEnd = index < LinesAtEachEnd || index >= lines.Count - LinesAtEachEnd;
            if (!isAtAnEnd && !(highlights.Include(line.Time) && inHighlights++ < MostLinesInHighlights))
            {
                gapBegan = leftOut++ == 0 ? line.Time : gapBegan;
                continue;
            }

            if (leftOut > 0)
            {
                yield return new(gapBegan, $"{leftOut} {(leftOut == 1 ? "line is" : "lines are")} left out of this page", "gap");
                leftOut = 0;
            }

            string text = line.Text.Length > LongestLine ? $"{line.Text[..LongestLine]}…" : line.Text;
            yield return new(line.Time, line.Port is null ? text : $"{line.Port}: {text}");
        }
    }

    // A reset through the pin or the power is among the stimuli.
    private static IEnumerable<PageNote> AllEvents(TestBench bench) =>
        bench.Supervision.History
            .Where(change => change.State == SupervisorState.Running)
            .Select(change => new PageNote(change.Time, "the start-up test passed"))
            .Concat(bench.Failures.Select(failure => new PageNote(failure.Time, failure.Message, "bad")))
            .Concat(bench.Chip.Resets
                .Where(reset => reset.Cause is not (ResetCause.Pin or ResetCause.PowerOn))
                .Select(reset => new PageNote(reset.Time, $"the chip was reset ({reset.Cause})")))
            .Concat(bench.Stimuli
                .Where(stimulus => stimulus.Time <= bench.Now)
                .Select(stimulus => new PageNote(stimulus.Time, stimulus.Text, stimulus.IsFault ? "bad" : null)));

    // The digits in a name, such as PA3, are no number.
    [GeneratedRegex(@"-?\b[0-9][0-9A-Fx.+-]*")]
    private static partial Regex Number();
}
