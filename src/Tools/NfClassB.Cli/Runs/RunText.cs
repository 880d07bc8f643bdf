using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Runs;

/// <summary>Prints a device's output as it comes, and the verdict after it. The tool's own remarks start with <c>***</c>.</summary>
internal sealed class RunText
{
    private readonly TextWriter _output;
    private readonly DeviceRun _run;
    private readonly Symbols _symbols;
    private string _unfinished = "";

    public RunText(TextWriter output, DeviceRun run, Symbols symbols)
    {
        (_output, _run, _symbols) = (output, run, symbols);
        run.LineReceived += line =>
        {
            if (line.Text != _unfinished)
            {
                Print(line.Time, line.Port is null ? line.Text : $"{line.Port}: {line.Text}");
            }

            _unfinished = "";
        };
        run.Failed += failure =>
        {
            if (failure.Explanation is string explanation)
            {
                Remark(failure.Time, symbols.Into(explanation, failure));
            }
            else if (failure.Cause is FailureCause.Fault or FailureCause.LockUp or FailureCause.DmaToCcm
                or FailureCause.ClockStopped or FailureCause.UnsafeOutput)
            {
                Remark(failure.Time, symbols.Into(failure.Message));
            }
        };
    }

    public static string Seconds(TimeSpan time) => Words.Of(time);

    /// <summary>A sentence to follow a verdict, with the space before it, or nothing.</summary>
    public static string Unnoticed(TestBench bench) =>
        bench.FaultsWentUnnoticed == true ? $" The injected {(bench.Strikes.Length == 1 ? "fault" : "faults")} went unnoticed." : "";

    public void Remark(TimeSpan time, string text) => Print(time, $"*** {text}");

    /// <summary>Shows the start of a line. If more follows, the line is shown again.</summary>
    public void PrintUnfinished(TimeSpan time, string text)
    {
        if (text != _unfinished)
        {
            Print(time, _unfinished = text);
        }
    }

    /// <param name="passed">What a pass means.</param>
    /// <param name="selfTest">What is known of the self-test. It ends the last line.</param>
    public void PrintVerdict(string passed, string selfTest)
    {
        if (_run.ExpectsTests)
        {
            PrintTests();
        }

        if (Verdict.Of(_run) is not Verdict verdict)
        {
            _output.WriteLine($"Passed: {passed}. {selfTest}");
            return;
        }

        string message = verdict.First.IsReport ? verdict.First.Message : _symbols.Into(verdict.First.Message);
        _output.WriteLine($"Failed at {Seconds(verdict.First.Time)}: {Printable(message)}");
        if (verdict.Report is not null)
        {
            (string Key, string? Value)[] details =
            [
                ("name", verdict["name"]), ("module", verdict.Module), ("reason", verdict.Reason), ("address", verdict["address"]),
                ("register", verdict["register"]),
            ];
            IEnumerable<string> known = details.Where(detail => detail.Value is not null).Select(detail => $"{detail.Key} {detail.Value}");
            _output.WriteLine(Printable(_symbols.Into($"  Reported: {string.Join(", ", known)}", verdict.Report)));
        }

        _output.WriteLine(Printable($"{selfTest} {verdict.Report?.Explanation}".TrimEnd()));
    }

    // The firmware's text must not be able to steer the terminal.
    private static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\t' ? $"\\x{(int)c:X2}" : c.ToString()));

    private void PrintTests()
    {
        ILookup<TestOutcome, LauncherResult> tests = _run.Tests.ToLookup(test => test.Outcome);
        _output.WriteLine(
            $"Tests: {tests[TestOutcome.Passed].Count()} passed, "
            + $"{tests[TestOutcome.Failed].Count()} failed, {tests[TestOutcome.Skipped].Count()} skipped.");
        foreach (LauncherResult test in tests[TestOutcome.Failed])
        {
            _output.WriteLine(Printable($"  {test.ClassName}.{test.Name}: {test.Message}"));
        }
    }

    private void Print(TimeSpan time, string text) => _output.WriteLine($"[{Seconds(time),9}] {Printable(text)}");
}
