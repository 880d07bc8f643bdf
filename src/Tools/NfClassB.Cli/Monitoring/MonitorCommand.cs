using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Serial;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Monitoring;

/// <summary><c>nfclassb monitor</c>.</summary>
internal static class MonitorCommand
{
    public static Command Create()
    {
        var port = new Argument<string>("PORT") { Description = "The board's serial port, such as COM3 or /dev/ttyACM0." };
        var restart = new Option<bool>("--restart") { Description = "Restart the application first, so that no line is missed." };
        var seconds = new Option<string>("--seconds")
        {
            Description = "How long to listen. Without it: until Ctrl-C, or the end of the unit tests.",
            HelpName = "N",
        };
        var baud = new Option<int>("--baud")
        {
            Description = "The port's speed.",
            HelpName = "N",
            DefaultValueFactory = _ => SerialMonitor.DefaultBaud,
        };
        Option<string[]> elf = Symbols.Option();
        Option<string> junit = JUnitFile.Option();
        Option<bool> json = CommonOptions.Json();
        var command = new Command("monitor", "Show a real board's debug output with its faults explained, or run its unit tests.")
        {
            port, restart, seconds, baud, elf, junit, json,
        };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(port);
            int rate = parsed.GetValue(baud) > 0
                ? parsed.GetValue(baud)
                : throw new InputException($"--baud: {parsed.GetValue(baud)} is not a speed. Write it like 115200.");
            string[] elfFiles = parsed.GetValue(elf) ?? [];
            var symbols = Symbols.Load(elfFiles);
            OutputFile? junitFile = JUnitFile.Check(parsed.GetValue(junit), [name, .. elfFiles]);
            TimeSpan duration = parsed.GetValue(seconds) is string limit ? RunTime.Parse(limit)
                : junitFile is null ? TimeSpan.MaxValue
                : RunTime.ForTests;
            TextWriter output = parsed.InvocationConfiguration.Output;

            using var interruption = new Interruption();
            using var monitor = new SerialMonitor(name, rate, parsed.GetValue(restart));
            SerialRun run = monitor.Run;
            run.ExpectsTests = junitFile is not null;
            RunText? text = parsed.GetValue(json) ? null : new(output, run, symbols);
            run.Remarked += remark => text?.Remark(run.Now, remark);
            run.LineBegun += begun => text?.PrintUnfinished(run.Now, begun);
            parsed.InvocationConfiguration.Error.WriteLine($"Listening on {name} at {rate} baud. Ctrl-C ends.");
            monitor.Follow(() => interruption.Requested || Libc.OutputIsClosed || run.Now >= duration || run.TestsHaveEnded);
            monitor.Finish();
            var history = FaultHistory.Printed(run);
            if (text is null)
            {
                JsonOutput.Write(output, RunJson.Of(run, symbols, new()
                {
                    ["port"] = name,
                    ["resets"] = Times(run.Resets),
                    ["disconnects"] = Times(run.Disconnects),
                    ["history"] = history?.Json,
                }));
            }
            else
            {
                output.WriteLine();
                history?.Print(output);
                text.PrintVerdict(
                    run.Resets.Count + run.Disconnects.Count == 0
                        ? "the board printed no failure"
                        : "no failure was heard, though lines may be missing after a reset or a lost port",
                    run.SelfTest == SelfTestState.Failed
                        ? "The self-test failed."
                        : "A serial line cannot show whether a self-test is running.");
            }

            if (junitFile is not null)
            {
                JUnitFile.Write(junitFile, run);
            }

            return run.Failures.Count == 0 ? ExitCode.Ok : ExitCode.Fault;
        });
        return command;
    }

    private static IEnumerable<object> Times(IEnumerable<TimeSpan> times) => times.Select(time => new { Seconds = RunJson.Seconds(time) });
}
