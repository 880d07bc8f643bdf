using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Serial;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Emulation;

/// <summary><c>nfclassb emulate</c>.</summary>
internal static class EmulateCommand
{
    private const int DefaultSeconds = 5;

    // After power-on, nanoBooter and then the supervisor each wait for LSE, which takes most of the first five seconds.
    private static readonly TimeSpan DefaultForNanoClr = TimeSpan.FromSeconds(10);

    public static Command Create()
    {
        var inputs = new Argument<string[]>("IMAGE")
        {
            Description = "ELF, HEX, S-record, .pe or raw files that together are the flash content. Place raw bytes with FILE@ADDRESS.",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string> boardName = CommonOptions.Board();
        Option<bool> json = CommonOptions.Json();
        var command = new Command("emulate", "Boot firmware on the virtual board, and show its debug output, LEDs and resets.") { inputs, boardName };
        var simulation = new SimulationOptions(command, DefaultSeconds);
        Option<string> junit = JUnitFile.Option();
        var expectSelfTest = new Option<bool>("--expect-self-test") { Description = "Fail unless a self-test is running at the end." };
        var port = new Option<string>("--port")
        {
            Description = "Offer the debug UART as a pseudo-terminal, linked at PATH, and run in real time until --seconds or Ctrl-C.",
            HelpName = "PATH",
        };
        command.Add(expectSelfTest);
        command.Add(port);
        command.Add(junit);
        command.Add(json);
        command.SetAction(parsed =>
        {
            BoardDescription description = BoardFile.Load(parsed.GetRequiredValue(boardName));
            MemoryImage image = ImageReader.Read(parsed.GetRequiredValue(inputs), description);
            TextWriter output = parsed.InvocationConfiguration.Output;
            OutputFile? junitFile = JUnitFile.Check(parsed.GetValue(junit), [.. parsed.GetRequiredValue(inputs), parsed.GetValue(boardName)]);

            using var board = new Stm32F4(description);
            var run = new FirmwareRun(board, image) { ExpectsSelfTest = parsed.GetValue(expectSelfTest) };
            string? link = parsed.GetValue(port);
            TimeSpan duration = simulation.HasDuration(parsed) ? simulation.Duration(parsed)
                : link is not null ? RunTime.Longest
                : run.IsNanoClr ? DefaultForNanoClr : simulation.Duration(parsed);
            IReadOnlyList<FaultSpec> faults = simulation.Faults(parsed, description, duration);
            HostedFault.RefuseForFirmware(faults);
            var pins = new PinRecorder(board);
            EmulationText? text = parsed.GetValue(json) ? null : new(output, run);
            foreach (FaultSpec fault in faults)
            {
                board.Inject(fault);
            }

            using Interruption? interruption = link is null ? null : new();
            using VirtualPort? served = link is null ? null : new(run, link);
            run.ExpectsTests |= junitFile is not null;
            if (served is null)
            {
                // Tests get more time by default, and their end is the run's, once every fault has struck.
                TimeSpan lastFault = faults.Max(fault => (TimeSpan?)fault.At) ?? TimeSpan.Zero;
                run.Run(run.ExpectsTests && run.IsNanoClr && !simulation.HasDuration(parsed) ? RunTime.ForTests : duration, () => run.TestsHaveEnded && board.Now >= lastFault);
            }
            else
            {
                parsed.InvocationConfiguration.Error.WriteLine($"{description.DebugUart} is at {link}. Ctrl-C ends.");
                served.Run(duration, () => interruption!.Requested);
                faults = [.. faults.Where(fault => fault.At <= board.Now)];
            }

            run.Finish();
            if (text is null)
            {
                JsonOutput.Write(output, EmulationJson.Of(run, faults, pins));
            }
            else
            {
                text.PrintSummary(pins, faults);
            }

            if (junitFile is not null)
            {
                JUnitFile.Write(junitFile, run);
            }

            return run.Failures.Count == 0 ? ExitCode.Ok : ExitCode.Fault;
        });
        return command;
    }
}
