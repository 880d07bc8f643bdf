using System.Globalization;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Emulation;

/// <summary>Prints a run as it happens, and a summary after it. The board's own remarks start with <c>***</c>.</summary>
internal sealed class EmulationText
{
    private const int MostAccessesShown = 8;

    private readonly TextWriter _output;
    private readonly FirmwareRun _run;

    public EmulationText(TextWriter output, FirmwareRun run)
    {
        (_output, _run) = (output, run);
        run.LineReceived += line => Print(line.Time, line.Text);
        run.Board.WasReset += reset => Print(reset.Time, $"*** Reset ({reset.Cause})");
        run.Failed += failure =>
        {
            if (failure.Cause is FailureCause.Fault or FailureCause.LockUp)
            {
                Print(failure.Time, $"*** {failure.Message}");
            }
        };
    }

    public void PrintSummary(PinRecorder pins)
    {
        Stm32F4 board = _run.Board;
        _output.WriteLine();
        foreach (string line in pins.Leds.Select(led => Describe("LED", led, "on", "off")).Concat(pins.Outputs.Select(pin => Describe("Pin", pin, "high", "low"))))
        {
            _output.WriteLine(line);
        }

        foreach (UnmodelledAccess access in board.UnmodelledAccesses.Take(MostAccessesShown))
        {
            _output.WriteLine($"Not modelled: {access}.");
        }

        if (board.UnmodelledAccesses.Count > MostAccessesShown)
        {
            _output.WriteLine($"Not modelled: {board.UnmodelledAccesses.Count - MostAccessesShown} more addresses, which --json lists.");
        }

        _output.WriteLine(string.Create(CultureInfo.InvariantCulture, $"Ran {Seconds(board.Now)} of simulated time: {board.Core.Instructions:N0} instructions, {board.Resets.Count} {(board.Resets.Count == 1 ? "reset" : "resets")}."));
        if (_run.ExpectsTests)
        {
            PrintTests();
        }

        if (Verdict.Of(_run) is not Verdict verdict)
        {
            _output.WriteLine(_run.Lines.Count > 0
                ? "Passed: no failure reported, no fault and no watchdog reset."
                : $"Passed: no fault and no watchdog reset. The firmware printed nothing on {board.Description.DebugUart}, so a self-test failure would not show here.");
            return;
        }

        _output.WriteLine($"Failed at {Seconds(verdict.First.Time)}: {Printable(verdict.First.Message)}");
        if (verdict.Report is not null)
        {
            (string Key, string? Value)[] details = [("module", verdict.Module), ("reason", verdict.Reason), ("address", verdict["address"]), ("register", verdict["register"])];
            _output.WriteLine(Printable($"  Reported: {string.Join(", ", details.Where(detail => detail.Value is not null).Select(detail => $"{detail.Key} {detail.Value}"))}"));
        }
    }

    private static string Seconds(TimeSpan time) => string.Create(CultureInfo.InvariantCulture, $"{time.TotalSeconds:0.000} s");

    // The firmware's text must not be able to steer the terminal.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\t' ? $"\\x{(int)c:X2}" : c.ToString()));

    private static string Describe(string kind, PinActivity pin, string high, string low)
    {
        string name = $"{kind} {pin.Pin}: {(pin.High ? high : low)}";
        string rhythm = pin is { LastHigh: TimeSpan up, LastLow: TimeSpan down } ? $"; last {high} for {Seconds(up)} and {low} for {Seconds(down)}" : "";
        return pin.Changes == 0 ? $"{name} throughout." : $"{name} since {Seconds(pin.Since)}, after {pin.Changes} {(pin.Changes == 1 ? "change" : "changes")}{rhythm}.";
    }

    private void PrintTests()
    {
        ILookup<TestOutcome, LauncherResult> tests = _run.Tests.ToLookup(test => test.Outcome);
        _output.WriteLine($"Tests: {tests[TestOutcome.Passed].Count()} passed, {tests[TestOutcome.Failed].Count()} failed, {tests[TestOutcome.Skipped].Count()} skipped.");
        foreach (LauncherResult test in tests[TestOutcome.Failed])
        {
            _output.WriteLine(Printable($"  {test.ClassName}.{test.Name}: {test.Message}"));
        }
    }

    private void Print(TimeSpan time, string text) => _output.WriteLine($"[{Seconds(time),9}] {Printable(text)}");
}
