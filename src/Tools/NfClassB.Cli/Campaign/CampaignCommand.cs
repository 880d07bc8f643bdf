using System.CommandLine;
using System.Globalization;
using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using Spectre.Console;

namespace NfClassB.Cli.Campaign;

/// <summary><c>nfclassb campaign</c>.</summary>
internal sealed class CampaignCommand
{
    private const decimal ShortestSafetyTime = 0.01m, LongestSafetyTime = 60;

    private static readonly TimeSpan LatestReplay = TimeSpan.FromSeconds(200);

    private readonly Option<int> _seed = new("--seed")
    {
        Description = "Decides every fault and its time.",
        HelpName = "N",
        DefaultValueFactory = _ => CampaignSettings.DefaultSeed,
    };

    private readonly Option<bool> _full = new("--full")
    {
        Description = "Inject over 100,000 faults, or with --app or --image ten times the sample. It takes minutes.",
    };

    private readonly Option<bool> _everyBit = new("--every-bit")
    {
        Description = "Flip each bit of the code between a fault and the safe state, in place of the usual faults. It takes minutes.",
    };

    private readonly Option<string> _part = new("--part")
    {
        Description = "With --every-bit: run one of some equal shares, such as 3/20.",
        HelpName = "N/M",
    };

    private readonly Option<bool> _json = CommonOptions.Json();

    private readonly Option<string> _html = new("--html")
    {
        Description = "Write the report as one self-contained page.",
        HelpName = "FILE",
    };

    private readonly Option<string> _csv = new("--csv")
    {
        Description = "With --app: write the table of failure modes, for a spreadsheet.",
        HelpName = "FILE",
    };

    private readonly Option<string> _app = new("--app")
    {
        Description = "Run the campaign on your own program, with no firmware: a folder of C#, a .cs file, an .nfproj or an assembly.",
        HelpName = "PATH",
    };

    private readonly Option<string> _board = CommonOptions.Board();

    private readonly Option<string[]> _faults = new("--fault")
    {
        Description = "Replay one trial, as a report lists it. May repeat.",
        HelpName = "SPEC",
    };

    private readonly Option<string> _alone = new("--alone")
    {
        Description = "With --fault: let it act on this test alone.",
        HelpName = "TEST",
    };

    private readonly Option<bool> _cutDown = new("--cut-down")
    {
        Description = "With --fault: use the chip with less memory, as the campaign did.",
    };

    private readonly Option<string[]> _images = new("--image")
    {
        Description =
            "Run a sample of the campaign on this stamped firmware, with its application. May repeat, for the parts of one image.",
        HelpName = "FILE",
    };

    private readonly Option<string> _safetyTime = new("--safety-time")
    {
        Description = "With --image: its process safety time. The default is 1.",
        HelpName = "SECONDS",
    };

    private readonly Option<string[]> _outputs = new("--output")
    {
        Description = "With --app or --image: the pin of a load, which is on when high unless ':low' follows. May repeat.",
        HelpName = "PIN[:low]",
    };

    private readonly Option<string> _scenario = new("--scenario")
    {
        Description = "With --app or --image: a YAML file that plays the world in which the appliance is healthy.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var self = new CampaignCommand();
        var command = new Command(
            "campaign",
            "Inject faults into the virtual board one at a time, and report how many the self-tests catch.")
        {
            self._app, self._scenario, self._outputs, self._seed, self._full, self._everyBit, self._part, self._json, self._html,
            self._csv, self._faults, self._alone, self._cutDown, self._images, self._safetyTime, self._board,
        };
        command.SetAction(self.Run);
        return command;
    }

    private static CampaignResult RunWithProgress(Func<IRig> newRig, CampaignSettings settings, TextWriter error)
    {
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error) });
        if (settings.Only is not null)
        {
            return CampaignRunner.Run(newRig, settings);
        }

        Progress progress = console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn());
        return progress.Start(context =>
        {
            ProgressTask bar = context.AddTask("Injecting faults");
            return CampaignRunner.Run(newRig, settings, (done, total) => bar.Value = 100.0 * done / total);
        });
    }

    private static Option? FirstGiven(ParseResult parsed, params Option[] options) =>
        Array.Find(options, option => parsed.GetResult(option) is { Implicit: false });

    private static Func<IRig> Shared(IRig rig) => () => rig;

    private int Run(ParseResult parsed)
    {
        BoardDescription board = BoardFile.Load(parsed.GetRequiredValue(_board));
        string[] images = parsed.GetValue(_images) ?? [];

        CampaignSettings settings = Settings(parsed, board);
        Subject? subject = SubjectOf(parsed, board);

        // A campaign takes a while, so a file that has nowhere to go is refused before it.
        string?[] inputs = [.. images, parsed.GetRequiredValue(_board), parsed.GetValue(_scenario), .. subject?.Files ?? []];
        OutputFile? html = parsed.GetValue(_html) is string page ? OutputFile.Check(page, inputs) : null;
        OutputFile? csv = parsed.GetValue(_csv) is string table ? OutputFile.Check(table, [.. inputs, html?.Path]) : null;
        Func<IRig> rigs = subject is null ? Rigs(parsed, board, images) : Shared(new ApplicationRig(subject));
        CampaignResult result = RunWithProgress(rigs, settings, parsed.InvocationConfiguration.Error);
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(parsed.InvocationConfiguration.Output, CampaignJson.Of(result));
        }
        else
        {
            CampaignText.Print(parsed.InvocationConfiguration.Output, result);
        }

        html?.Write(parsed.GetValue(_app) is string app
            ? new ApplianceReport(result, app, CommandText.Of(parsed), DateTimeOffset.UtcNow).Html
            : HtmlReport.Of(result));
        csv?.Write(FailureMode.Csv(FailureMode.Of(result)));
        return result.Passed ? ExitCode.Ok : ExitCode.Fault;
    }

    private CampaignSettings Settings(ParseResult parsed, BoardDescription board)
    {
        var settings = new CampaignSettings(parsed.GetValue(_seed), parsed.GetValue(_full)) { EveryBit = EveryBit(parsed) };
        FaultSpec[] faults = [.. (parsed.GetValue(_faults) ?? []).Select(text => FaultSpec.Parse(text, board)).OrderBy(fault => fault.At)];
        (string? alone, bool cutDown) = (parsed.GetValue(_alone), parsed.GetValue(_cutDown));
        if ((alone is not null || cutDown) && (faults.Length == 0 || parsed.GetValue(_images) is [_, ..]))
        {
            throw new InputException(
                $"{(cutDown ? _cutDown.Name : _alone.Name)} replays a hosted trial, so it needs --fault and does not go with --image.");
        }

        Trial replay = new(alone is null ? FaultClass.Replay : SelfTests.Named(alone, faults), FaultClass.Replay.Name, faults)
        {
            IsPlain = alone is null && !cutDown,
        };
        return faults.Length == 0 ? settings
            : settings.Full ? throw new InputException("--fault replays one trial, so it does not go with --full.")
            : faults[^1].At > LatestReplay ? throw new InputException(
                $"The fault '{faults[^1]}' is too late. Give a time of up to {LatestReplay.TotalSeconds} seconds.")
            : settings with { Only = rig => [settings.EveryBit is null ? replay : EveryBitPlan.Replay(rig, faults)] };
    }

    private Part? EveryBit(ParseResult parsed)
    {
        string? part = parsed.GetValue(_part);
        if (part is not null && (!parsed.GetValue(_everyBit) || parsed.GetValue(_faults) is [_, ..]))
        {
            throw new InputException("--part takes a share of --every-bit, so it needs that and does not go with --fault.");
        }

        if (!parsed.GetValue(_everyBit))
        {
            return null;
        }

        return parsed.GetValue(_full) || parsed.GetValue(_cutDown) || parsed.GetValue(_alone) is not null
            ? throw new InputException("--every-bit has trials of its own, so it does not go with --full, --cut-down or --alone.")
            : part is null ? Part.Whole
            : Part.Parse(part);
    }

    /// <returns>Null without --app.</returns>
    private Subject? SubjectOf(ParseResult parsed, BoardDescription board)
    {
        if (parsed.GetValue(_app) is not string path)
        {
            return parsed.GetValue(_csv) is null
                ? null
                : throw new InputException("--csv lists an application's faults, so it needs --app.");
        }

        if (FirstGiven(parsed, _images, _everyBit, _alone, _cutDown, _safetyTime) is Option misplaced)
        {
            string reason = misplaced == _safetyTime ? ", which reads that time from the program" : "";
            throw new InputException($"{misplaced.Name} does not go with --app{reason}.");
        }

        LoadPin[] loads = LoadPin.ParseAll(parsed.GetValue(_outputs) ?? []);
        var subject = new Subject(Runtime.Application.Read(path), board, World.None, loads);
        using TestBench bench = subject.NewBench(known: null);
        return parsed.GetValue(_scenario) is string file ? subject with { World = World.Of(Scenario.Load(file, bench)) } : subject;
    }

    private Func<IRig> Rigs(ParseResult parsed, BoardDescription board, string[] images)
    {
        string? time = parsed.GetValue(_safetyTime);
        if (images.Length == 0)
        {
            return FirstGiven(parsed, _safetyTime, _outputs, _scenario) is Option misplaced
                ? throw new InputException(
                    $"{misplaced.Name} describes your own appliance, so it needs --image{(misplaced == _safetyTime ? "" : " or --app")}.")
                : () => new HostedRig(board, KernelImage.Shipped);
        }

        if (!decimal.TryParse(time ?? "1", NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal seconds)
            || seconds is < ShortestSafetyTime or > LongestSafetyTime)
        {
            throw new InputException(
                $"--safety-time: '{time}' is not a time from {ShortestSafetyTime} to {LongestSafetyTime} seconds. Write it like 2.5.");
        }

        LoadPin[] loads = LoadPin.ParseAll(parsed.GetValue(_outputs) ?? []);
        MemoryImage image = ImageReader.Read(images, board);
        return () => new FirmwareRig(board, image, TimeSpan.FromSeconds((double)seconds), loads, parsed.GetValue(_scenario));
    }
}
