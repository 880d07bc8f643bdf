using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Serial;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Emulation;

/// <summary>The options that <c>emulate</c> and <c>run</c> share, and the run that they ask for.</summary>
internal sealed class EmulationOptions
{
    // After power-on, nanoBooter and then the supervisor each wait for LSE, which takes most of the first five seconds.
    public const int SecondsForNanoClr = 10;

    private readonly Option<string> _board = CommonOptions.Board();
    private readonly Option<bool> _json = CommonOptions.Json();
    private readonly Option<bool> _expectSelfTest = new("--expect-self-test")
    {
        Description = "Fail unless a self-test is running at the end.",
    };

    private readonly Option<string> _port = new("--port")
    {
        Description = "Offer the debug UART as a pseudo-terminal, linked at PATH, and run in real time until --seconds or Ctrl-C.",
        HelpName = "PATH",
    };

    private readonly SimulationOptions _simulation;
    private readonly BenchOptions _files;

    /// <summary>Adds the options to a command.</summary>
    public EmulationOptions(Command command, int defaultSeconds, bool offersPort)
    {
        command.Add(_board);
        _simulation = new(command, defaultSeconds);
        _files = new(
            command,
            junit: "Write the scenario's steps as JUnit XML or, without one, "
                + "the unit-test launcher's results: the run then fails if no test ran.");
        command.Add(_expectSelfTest);
        if (offersPort)
        {
            command.Add(_port);
        }

        command.Add(_json);
    }

    public BoardDescription Board(ParseResult parsed) => BoardFile.Load(parsed.GetRequiredValue(_board));

    /// <param name="inputs">The files that no output may overwrite.</param>
    /// <returns>The exit code.</returns>
    public int Run(ParseResult parsed, TestBench bench, IEnumerable<string> inputs, Symbols symbols)
    {
        BoardDescription description = bench.Chip.Description;
        BenchOptions.Files files = _files.Open(parsed, bench, [.. inputs, parsed.GetValue(_board)]);
        FirmwareRun run = bench.FirmwareRun!;
        (string? link, bool isTimed) = (parsed.GetValue(_port), _simulation.HasDuration(parsed));
        if (link is not null && files.Scenario is not null)
        {
            throw new InputException("--port and --scenario cannot be used together, since each decides when the run ends.");
        }

        TimeSpan duration = isTimed ? _simulation.Duration(parsed)
            : link is not null ? RunTime.Longest
            : run.IsNanoClr ? TimeSpan.FromSeconds(SecondsForNanoClr)
            : _simulation.Duration(parsed);
        IReadOnlyList<FaultSpec> faults =
            _simulation.Faults(parsed, description, files.Scenario is null || isTimed ? duration : RunTime.Longest);
        TextWriter output = parsed.InvocationConfiguration.Output;
        EmulationText? text = parsed.GetValue(_json) ? null : new(output, bench, symbols);
        foreach (FaultSpec fault in faults)
        {
            bench.Inject(fault);
        }

        using Interruption? interruption = link is null ? null : new();
        using VirtualPort? served = link is null ? null : new(run, link);
        run.ExpectsSelfTest = parsed.GetValue(_expectSelfTest);
        run.ExpectsTests |= files is { JUnit: not null, Scenario: null };
        ScenarioResult? result = files.RunScenario(duration, isTimed, faults);
        if (served is not null)
        {
            parsed.InvocationConfiguration.Error.WriteLine($"{description.DebugUart} is at {link}. Ctrl-C ends.");
            served.Run(duration, bench.Watching(() => interruption!.Requested));
            faults = [.. faults.Where(fault => fault.At <= bench.Now)];
            bench.Finish();
        }
        else if (result is null)
        {
            // Tests get more time by default, and their end is the run's, once every fault has struck.
            TimeSpan lastFault = faults.Max(fault => (TimeSpan?)fault.At) ?? TimeSpan.Zero;
            TimeSpan longest = run.ExpectsTests && run.IsNanoClr && !isTimed ? RunTime.ForTests : duration;
            bench.AdvanceUntil(() => run.TestsHaveEnded && bench.Now >= lastFault, longest);
            bench.Finish();
        }

        if (text is null)
        {
            JsonOutput.Write(output, EmulationJson.Of(bench, symbols, faults, result));
        }
        else
        {
            text.PrintSummary(result);
        }

        if (files is { JUnit: OutputFile junit, Scenario: null })
        {
            JUnitFile.Write(junit, run);
        }

        files.Write(result);
        return result?.Passed ?? run.Failures.Count == 0 ? ExitCode.Ok : ExitCode.Fault;
    }
}
