using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Demo;

/// <summary><c>nfclassb demo</c>.</summary>
internal static class DemoCommand
{
    private const int DefaultSeconds = 5;
    private const int MostResets = 3;

    // Two flashes of the slowest pattern, and a restart.
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(8.5);

    public static Command Create()
    {
        Option<string> boardName = CommonOptions.Board();
        Option<bool> json = CommonOptions.Json();
        var command = new Command("demo", "Run the sample heater and its self-tests on the virtual board.") { boardName };
        var simulation = new SimulationOptions(command, DefaultSeconds);
        var options = new BenchOptions(command, junit: "Write the scenario's steps as JUnit XML.");
        command.Add(json);
        command.SetAction(parsed =>
        {
            BoardDescription description = BoardFile.Load(parsed.GetRequiredValue(boardName));
            TimeSpan? longest = options.HasScenario(parsed) && !simulation.HasDuration(parsed) ? RunTime.Longest : null;
            IReadOnlyList<FaultSpec> faults = simulation.Faults(parsed, description, longest);
            TimeSpan duration = simulation.Duration(parsed);
            foreach ((string use, Pin pin) in new[] { ("relay", HeaterRun.Relay), ("pulsed enable", HeaterRun.Enable) })
            {
                if (description.Leds[0] == pin || description.Button == pin)
                {
                    throw new InputException(
                        $"{description.Name}: the sample's {use} is on {pin}, which this board uses for its LED or button.");
                }
            }

            using var run = new HeaterRun(description);
            BenchOptions.Files files = options.Open(parsed, run.Bench, [parsed.GetValue(boardName)]);
            if (files is { JUnit: not null, Scenario: null })
            {
                throw new InputException("--junit reports a scenario's steps. Give --scenario too.");
            }

            foreach (FaultSpec fault in faults.OrderBy(fault => fault is HostedFault { FollowsStart: true }))
            {
                run.Bench.Inject(fault);
            }

            ScenarioResult? result = files.RunScenario(duration, simulation.HasDuration(parsed), faults);
            if (result is null)
            {
                Run(run.Bench, faults, duration);
            }

            var report = DemoReport.Of(run, faults.Select(fault => fault.ToString()), result);
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(output, report);
            }
            else
            {
                DemoText.Print(output, report, result, run.Bench);
            }

            files.Write(result);
            return result?.Passed ?? report.Module is null ? ExitCode.Ok : ExitCode.Fault;
        });
        return command;
    }

    private static void Run(TestBench bench, IReadOnlyList<FaultSpec> faults, TimeSpan duration)
    {
        // A late fault gets its time to show, or the run would pass without having judged it.
        TimeSpan end = faults
            .Select(fault => fault.At + TimeSpan.FromMilliseconds(HeaterRun.ProcessSafetyTimeMs))
            .Append(duration)
            .Append(bench.Now)
            .Max();
        if (bench.AdvanceUntil(() => bench.Failures.Count > 0, end - bench.Now))
        {
            bench.AdvanceUntil(() => bench.Chip.Resets.Count >= MostResets, Aftermath);
        }
    }
}
