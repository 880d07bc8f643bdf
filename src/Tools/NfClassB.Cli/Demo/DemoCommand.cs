using System.CommandLine;
using NfClassB.Appliance;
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
        command.Add(json);
        command.SetAction(parsed =>
        {
            BoardDescription description = BoardFile.Load(parsed.GetRequiredValue(boardName));
            IReadOnlyList<FaultSpec> faults = simulation.Faults(parsed, description);
            TimeSpan duration = simulation.Duration(parsed);
            if (description.Leds[0] == HeaterRun.Relay || description.Button == HeaterRun.Relay)
            {
                throw new InputException($"{description.Name}: the sample's relay is on {HeaterRun.Relay}, which this board uses for its LED or button.");
            }

            // A late fault gets its time to show, or the run would pass without having judged it.
            if (faults.Count > 0)
            {
                TimeSpan needed = faults.Max(fault => fault.At) + TimeSpan.FromMilliseconds(Heater.ProcessSafetyTimeMs);
                duration = needed > duration ? needed : duration;
            }

            DemoReport report = Run(description, faults, duration);
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(output, report);
            }
            else
            {
                DemoText.Print(output, report);
            }

            return report.Module is null ? ExitCode.Ok : ExitCode.Fault;
        });
        return command;
    }

    private static DemoReport Run(BoardDescription description, IReadOnlyList<FaultSpec> faults, TimeSpan duration)
    {
        using var run = new HeaterRun(description);
        TestBench bench = run.Bench;
        foreach (FaultSpec fault in faults.OrderBy(fault => fault is HostedFault { FollowsStart: true }))
        {
            bench.Inject(fault);
        }

        if (bench.AdvanceUntil(() => bench.Failures.Count > 0, duration > bench.Now ? duration - bench.Now : TimeSpan.Zero))
        {
            bench.AdvanceUntil(() => bench.Chip.Resets.Count >= MostResets, Aftermath);
        }

        return DemoReport.Of(run, faults.Select(fault => fault.ToString()));
    }
}
