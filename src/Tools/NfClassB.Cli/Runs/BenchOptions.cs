using System.CommandLine;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Runs;

/// <summary><c>--scenario</c>, <c>--junit</c>, <c>--vcd</c> and <c>--html</c>, for the commands that run one bench.</summary>
internal sealed class BenchOptions
{
    private readonly Option<string> _scenario = new("--scenario")
    {
        Description =
            "Drive the inputs and check the outputs as a YAML file says. The run ends with its last step, and --seconds is then a limit.",
        HelpName = "FILE",
    };

    private readonly Option<string> _junit = new("--junit") { HelpName = "FILE.xml" };

    private readonly Option<string> _vcd = new("--vcd")
    {
        Description = "Write pins, voltages, resets and the supervisor's state for GTKWave or PulseView.",
        HelpName = "FILE",
    };

    private readonly Option<string> _html = new("--html") { Description = "Draw the run as a timeline that zooms.", HelpName = "FILE" };

    /// <summary>Adds the options to a command.</summary>
    /// <param name="command">The command.</param>
    /// <param name="junit">What its <c>--junit</c> does.</param>
    public BenchOptions(Command command, string junit)
    {
        _junit.Description = junit;
        Array.ForEach([_scenario, _junit, _vcd, _html], command.Add);
    }

    public bool HasScenario(ParseResult parsed) => parsed.GetValue(_scenario) is not null;

    /// <summary>Reads the scenario and checks the outputs, so that nothing is refused after a long run.</summary>
    public Files Open(ParseResult parsed, TestBench bench, IEnumerable<string?> inputs)
    {
        (string? scenario, string? junit, string? vcd, string? html) =
            (parsed.GetValue(_scenario), parsed.GetValue(_junit), parsed.GetValue(_vcd), parsed.GetValue(_html));
        OutputFile? Check(string? path, params string?[] outputs) =>
            path is null ? null : OutputFile.Check(path, [.. inputs, scenario, .. outputs]);

        return new(
            bench,
            scenario is null ? null : Scenario.Load(scenario, bench),
            JUnitFile.Check(junit, [.. inputs, scenario]),
            Check(vcd, junit),
            Check(html, junit, vcd));
    }

    internal sealed record Files(TestBench Bench, Scenario? Scenario, OutputFile? JUnit, OutputFile? Vcd, OutputFile? Html)
    {
        /// <summary>Null without a scenario.</summary>
        /// <param name="duration">How long to run if the scenario passes no time itself.</param>
        /// <param name="isLimit">Whether the user gave that time, so that the steps must end within it.</param>
        /// <param name="faults">Those of <c>--fault</c>.</param>
        public ScenarioResult? RunScenario(TimeSpan duration, bool isLimit, IEnumerable<FaultSpec> faults)
        {
            Bench.Limit = isLimit && Scenario is not null ? duration : null;
            ScenarioResult? result = Scenario?.Run(Bench, endsRun: true, duration);
            return result is { Passed: true } && faults.FirstOrDefault(fault => fault.At >= Bench.Now) is FaultSpec late
                ? throw new InputException($"The fault '{late}' would strike after the scenario ends at {Words.Of(Bench.Now)}.")
                : result;
        }

        public void Write(ScenarioResult? result)
        {
            Vcd?.Write(stream => VcdFile.Write(stream, Bench));
            Html?.Write(TimelinePage.Of(Bench));
            if (JUnit is not null && result is not null)
            {
                JUnitFile.Write(JUnit, result, Bench.Output);
            }
        }
    }
}
