using System.Globalization;
using NfClassB.Cli.Runs;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.Cli.Runs.RunText;

namespace NfClassB.Cli.Emulation;

/// <summary>Prints a run as it happens, and a summary after it.</summary>
internal sealed class EmulationText
{
    private const int MostAccessesShown = 8;

    private readonly TextWriter _output;
    private readonly TestBench _bench;
    private readonly FirmwareRun _run;
    private readonly RunText _text;
    private readonly Symbols _symbols;

    public EmulationText(TextWriter output, TestBench bench, Symbols symbols)
    {
        (_output, _bench, _run, _symbols) = (output, bench, bench.FirmwareRun!, symbols);
        _text = new(output, _run, symbols);
        bench.Chip.WasReset += reset => _text.Remark(reset.Time, $"Reset ({reset.Cause}){(reset.FromStandby ? ", out of standby" : "")}");
    }

    public void PrintSummary(ScenarioResult? scenario)
    {
        Stm32F4 board = _run.Board;
        _output.WriteLine();
        FaultHistory.Of(_bench)?.Print(_output);
        IEnumerable<string> leds = PinActivity.Leds(_bench).Select(led => Describe("LED", led, "on", "off"));
        IEnumerable<string> pins = PinActivity.Outputs(_bench).Select(pin => Describe("Pin", pin, "high", "low"));
        foreach (string line in leds.Concat(pins))
        {
            _output.WriteLine(line);
        }

        OutputReport.Print(_output, _bench);
        foreach (RunWarning warning in _run.Warnings)
        {
            _output.WriteLine(_symbols.Into($"Warning: {warning.Message}"));
        }

        foreach (UnmodelledFeature feature in board.UnmodelledFeatures)
        {
            _output.WriteLine(_symbols.Into($"Not modelled: {feature}."));
        }

        foreach (UnmodelledAccess access in board.UnmodelledAccesses.Take(MostAccessesShown))
        {
            _output.WriteLine(_symbols.Into($"Not modelled: {access}."));
        }

        if (board.UnmodelledAccesses.Count > MostAccessesShown)
        {
            IEnumerable<string> others = board.UnmodelledAccesses.Skip(MostAccessesShown).Select(access => access.Peripheral).Distinct();
            _output.WriteLine(
                $"Not modelled: {board.UnmodelledAccesses.Count - MostAccessesShown} more addresses of {string.Join(", ", others)}, "
                + "which --json lists.");
        }

        string resets = board.Resets.Count == 1 ? "reset" : "resets";
        _output.WriteLine(string.Create(
            CultureInfo.InvariantCulture,
            $"Ran {Seconds(board.Now)} of simulated time: {board.Core.Instructions:N0} instructions, {board.Resets.Count} {resets}."));
        string debugPort = board.Description.DebugUart;
        if (board.Usarts.All(uart => uart.Name != debugPort))
        {
            _output.WriteLine(
                $"Not modelled: the debug port, {debugPort}. Debug output, managed exceptions and load errors cannot be shown.");
        }

        if (_bench.ApplicationRun is ApplicationRunner application)
        {
            _output.WriteLine($"The runtime was simulated, so this run cannot show {RunCommand.NotShown}.");
            if (application.ShortCut is not null)
            {
                _output.WriteLine("With --fast, memory that had passed was not tested again until an injected fault was due.");
            }
        }

        string unnoticed = Unnoticed(_bench);
        if (scenario is not null)
        {
            ScenarioReport.Print(_output, scenario);
            _output.WriteLine(
                scenario.Passed && _run.SelfTest == SelfTestState.Failed
                    ? $"The self-test failed as the scenario expects.{unnoticed}"
                    : DescribeSelfTest() + unnoticed);
            return;
        }

        string passed = _run.Lines.Count > 0
            ? "no failure reported, no fault and no watchdog reset"
            : "no fault and no watchdog reset, though the firmware printed nothing";
        _text.PrintVerdict(passed, DescribeSelfTest() + unnoticed);
    }

    private string DescribeSelfTest() => _run.SelfTest switch
    {
        SelfTestState.Failed => "The self-test failed.",
        SelfTestState.Running when _run.Watch.IsSupervised => "The self-test is running.",
        SelfTestState.Running =>
            "The self-test is running without a supervisor, so only its CPU and RAM failures show here unless the application prints them.",
        _ when _run.Watch.IsStarting => "No self-test is running yet: the supervisor has not finished its start-up test.",
        _ when _run.Watch.LastRan is TimeSpan last => $"No self-test is running; one last ran at {Seconds(last)}.",
        _ => "No self-test ran.",
    };

    private static string Describe(string kind, PinActivity pin, string high, string low)
    {
        string name = $"{kind} {pin.Pin}: {(pin.Pwm is Pwm pwm ? PinState.Pulsing(pwm.Duty, pwm.Hz) : pin.High ? high : low)}";
        string rhythm = pin is { Pwm: null, LastHigh: TimeSpan up, LastLow: TimeSpan down }
            ? $"; last {high} for {Seconds(up)} and {low} for {Seconds(down)}"
            : "";
        return pin.Changes == 0
            ? $"{name} throughout."
            : $"{name} since {Seconds(pin.Since)}, after {pin.Changes} {(pin.Changes == 1 ? "change" : "changes")}{rhythm}.";
    }
}
