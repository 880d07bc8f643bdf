using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Testing;

namespace NfClassB.Cli.Emulation;

/// <summary><c>nfclassb run</c>.</summary>
internal static class RunCommand
{
    /// <summary>Part of each verdict.</summary>
    public const string NotShown = "the real heap, the interpreter's exact speed, or a crash of nanoCLR that a fault would cause";

    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A folder of C#, a .cs file, an .nfproj or a built assembly." };
        var fast = new Option<bool>("--fast") { Description = "Skip the repeated testing of memory until an injected fault is due." };
        var command = new Command("run", "Run a nanoFramework application on the virtual board, unchanged and with no firmware.") { path };
        var options = new EmulationOptions(command, EmulationOptions.SecondsForNanoClr, offersPort: false);
        command.Add(fast);
        command.SetAction(parsed =>
        {
            using var bench = TestBench.Application(parsed.GetRequiredValue(path), options.Board(parsed), parsed.GetValue(fast));
            return options.Run(parsed, bench, bench.ApplicationRun!.Application.Files, Symbols.None);
        });
        return command;
    }
}
