using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Emulation;

/// <summary><c>nfclassb emulate</c>.</summary>
internal static class EmulateCommand
{
    private const int DefaultSeconds = 5;
    private const int DefaultSecondsForTests = 120;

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
        command.Add(expectSelfTest);
        command.Add(junit);
        command.Add(json);
        command.SetAction(parsed =>
        {
            BoardDescription description = BoardFile.Load(parsed.GetRequiredValue(boardName));
            TimeSpan duration = simulation.Duration(parsed);
            IReadOnlyList<FaultSpec> faults = simulation.Faults(parsed, description);
            HostedFault.RefuseForFirmware(faults);
            MemoryImage image = ImageReader.Read(parsed.GetRequiredValue(inputs), description);
            TextWriter output = parsed.InvocationConfiguration.Output;
            OutputFile? junitFile = JUnitFile.Check(parsed.GetValue(junit), [.. parsed.GetRequiredValue(inputs), parsed.GetValue(boardName)]);

            using var board = new Stm32F4(description);
            var run = new FirmwareRun(board, image) { ExpectsSelfTest = parsed.GetValue(expectSelfTest) };
            var pins = new PinRecorder(board);
            EmulationText? text = parsed.GetValue(json) ? null : new(output, run);
            foreach (FaultSpec fault in faults)
            {
                board.Inject(fault);
            }

            // Tests get more time by default, and their end is the run's, once every fault has struck.
            run.ExpectsTests |= junitFile is not null;
            TimeSpan lastFault = faults.Max(fault => (TimeSpan?)fault.At) ?? TimeSpan.Zero;
            run.Run(
                run.ExpectsTests && run.IsNanoClr && !simulation.HasDuration(parsed) ? TimeSpan.FromSeconds(DefaultSecondsForTests) : duration,
                () => run.ExpectsTests && (run.IsDone || run.Failures.Any(failure => failure.Cause == FailureCause.NotStarted)) && board.Now >= lastFault);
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
