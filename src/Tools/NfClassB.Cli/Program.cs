using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using NfClassB.Cli.Benchmark;
using NfClassB.Cli.Campaign;
using NfClassB.Cli.Demo;
using NfClassB.Cli.Emulation;
using NfClassB.Cli.Monitoring;
using NfClassB.Cli.Runs;
using NfClassB.Cli.Stamping;
using NfClassB.Images;

namespace NfClassB.Cli;

internal static class Program
{
    private const PosixSignal FileSizeLimit = (PosixSignal)25;

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        // A RootCommand would take its name from this assembly, which cannot share the device library's.
        var root = new Command("nfclassb", "Class B self-tests for .NET nanoFramework on STM32F4.")
        {
            new HelpOption(), new VersionOption(),
        };
        root.Add(DemoCommand.Create());
        root.Add(RunCommand.Create());
        root.Add(StampCommand.Create());
        root.Add(StampCommand.CreateInPlace());
        root.Add(VerifyCommand.Create());
        root.Add(EmulateCommand.Create());
        root.Add(MonitorCommand.Create());
        root.Add(BoardCommand.Create());
        root.Add(CampaignCommand.Create());
        root.Add(BenchCommand.Create());

        // An argument that starts with '@' is a file name, not a response file.
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            foreach (string problem in parsed.Errors.Select(problem => problem.Message).Distinct())
            {
                error.WriteLine($"nfclassb: {problem}");
            }

            error.WriteLine("Run 'nfclassb --help' for usage.");
            return ExitCode.BadInput;
        }

        using var warnings = new InputWarnings(warning => error.WriteLine($"nfclassb: warning: {warning}"));
        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false });
        }
        catch (Exception problem) when (problem is InputException or AggregateException { InnerException: InputException })
        {
            return LastResort.Report(problem, error);
        }
    }

    private static int Main(string[] args)
    {
        Console.SetError(new StandardStream(Console.Error, _ => { }));
        using var output =
            new StandardStream(Console.Out, cause => Console.Error.WriteLine($"nfclassb: standard output cannot be written: {cause}."));
        Console.SetOut(output);

        // SIGXFSZ would end the process in the middle of a file. Ignored, it lets the write fail. Another thread handles the signal, and
        // may get to it after Main has returned, so the registration is kept for good.
        if (!OperatingSystem.IsWindows())
        {
            _ = GCHandle.Alloc(PosixSignalRegistration.Create(FileSizeLimit, signal => signal.Cancel = true));
        }

        Interruption.HandleSignals();

        // For other threads. It comes before the runtime prints its stack trace.
        AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
            Environment.Exit(LastResort.Report((Exception)crash.ExceptionObject, Console.Error));
        try
        {
            int exitCode = Run(args, Console.Out, Console.Error);
            return output.HasFailed && exitCode == ExitCode.Ok ? ExitCode.BadInput : exitCode;
        }
        catch (Exception problem)
        {
            return LastResort.Report(problem, Console.Error);
        }
    }
}
