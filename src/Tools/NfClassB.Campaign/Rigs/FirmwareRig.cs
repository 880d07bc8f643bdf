using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>A user's firmware, running. The safe state is its loads off and, if the user has named none, a report or a reset.</summary>
internal sealed class FirmwareRig : IRig
{
    private const int FaultFreePasses = 10;

    // The least that a boot is taken to need, so that a very quick one leaves room to watch the output.
    private const long LeastInstructions = 5_000_000;

    // nanoCLR reaches the application in about a second, and after power-on it waits for the 32 kHz crystal too.
    private static readonly TimeSpan ShortestBoot = TimeSpan.FromSeconds(4), LongestBoot = TimeSpan.FromSeconds(10);

    private readonly TestBench _bench;
    private readonly Output? _output;
    private readonly Action _restore;
    private readonly BootCost _afterPowerOn, _afterReset;

    // How far a run without a fault has been followed, and what ended it there, if anything.
    private (TimeSpan Time, string? Ending) _healthy;

    /// <param name="board">The board.</param>
    /// <param name="image">All of its flash.</param>
    /// <param name="safetyTime">The firmware's process safety time.</param>
    /// <param name="named">Its loads, of which one at least is on while it runs. With none, the guard's safe outputs are watched.</param>
    /// <param name="scenario">
    /// The path of a scenario that sets up the world around the appliance, and brings it to the state to test.
    /// </param>
    /// <exception cref="InputException">The firmware does not start cleanly.</exception>
    public FirmwareRig(
        BoardDescription board, MemoryImage image, TimeSpan safetyTime, IReadOnlyList<LoadPin> named, string? scenario = null)
    {
        var layout = new FlashLayout(board);
        VerifyResult stamps = Verifier.Verify(image, layout);
        if (stamps.BadSections.Count > 0)
        {
            throw new InputException(
                $"The image is not stamped, or is damaged, at 0x{stamps.BadSections[0].Range.Start:X8}. Run 'nfclassb stamp' on it.");
        }

        _bench = TestBench.Firmware(image, board);
        if (scenario is not null)
        {
            Prepare(Scenario.Load(scenario, _bench));
        }

        _bench.AdvanceUntil(() => _bench.Failures.Count > 0 || _bench.IsRunning, LongestBoot);
        TimeSpan booted = _bench.Now < ShortestBoot ? ShortestBoot : _bench.Now;
        _bench.AdvanceUntil(() => _bench.Failures.Count > 0, booted + safetyTime - _bench.Now);
        _bench.Finish();
        if (_bench.Failures.Count > 0)
        {
            throw new InputException(
                $"The firmware fails without a fault: {_bench.Failures[0].Message} See what 'nfclassb emulate' shows.");
        }

        var guard = Guard.Of(_bench.Chip, _bench.FirmwareRun!.Watch);
        IReadOnlyList<LoadPin> loads = named.Count > 0 ? named : LoadPin.SafeOutputsOf(_bench);
        _output = loads.Count == 0 ? null : new(_bench.Chip, loads, guard?.Enable) { StaysOn = named.Count > 0 };
        if (_output is { StaysOn: true, IsOn: false })
        {
            string levels = string.Join(" and ", named.Select(load => $"{load.Pin} is {Words.Of(load.ActiveLow)}"));
            throw new InputException($"--output: {levels} while the firmware runs, so it cannot show a change to the safe state.");
        }

        _restore = _bench.Snapshot();
        Terrain = new(
            board,
            stamps.Binaries,
            _bench.Now,
            safetyTime,
            [("the image's flash, with FF in its gaps", Terrain.Sha256(image.Read(layout.Flash)))])
        {
            IsFirmware = true,
            Output = named.Count > 0 ? named[0] : null,
            Loads = loads,
            Guard = guard,
        };
        (_afterPowerOn, _afterReset) = (Measure(_bench.PowerCycle), Measure(_bench.Reset));
    }

    public Terrain Terrain { get; }

    public SafetyCode SafetyCode => field ??= new(Terrain, Scenes, functions: []);

    private Scenes Scenes => field ??= Terrain switch
    {
        { Guard: null } => throw new InputException(
            "--every-bit: the firmware runs no supervisor, or one of release 0.1.0. Build it with this release."),
        { Output: null } => throw new InputException("--every-bit judges a flip by the relay's pin. Name that with --output."),
        _ => new(_bench, Terrain, ModuleLayout.Of(_bench.Chip), _restore, Terrain.Guard.Table),
    };

    public TrialResult Run(Trial trial)
    {
        HostedFault.RefuseForFirmware(trial.Faults);
        if (trial.Class.IsEveryBit)
        {
            return EveryBitPlan.Judge(trial, RunFlip);
        }

        _restore();
        var run = new FirmwareTrial(_bench, _output, Terrain, _afterPowerOn, _afterReset, trial);
        TrialResult result = run.Run();
        return result.Outcome != Outcome.Escaped && run.SafeAt is TimeSpan safeAt && OwnEndingBy(safeAt) is string ending
            ? new(trial, Outcome.Escaped, $"no alarm before the appliance goes safe without any fault. {ending.TrimEnd('.')}")
            : result;
    }

    public FaultFreeRun RunWithoutFault(double effort)
    {
        _restore();
        _bench.AdvanceUntil(() => _bench.Failures.Count > 0, Terrain.SafetyTime * FaultFreePasses * effort);

        // An output that goes off by itself would make escapes look safe.
        string[] changes = WentOffAt() is null
            ? []
            : [$"{_output!.Pin} went {Words.Of(_output.Loads[0].ActiveLow)} without a fault, so it cannot judge the trials."];
        return new(null, _bench.Now - Terrain.Running, null, [.. _bench.Failures.Select(failure => failure.Message), .. changes]);
    }

    public void Dispose() => _bench.Dispose();

    private TimeSpan? WentOffAt() => _output is { StaysOn: true }
        ? _output.Changes.FirstOrDefault(change => change.Pin == _output.Pin && change.Time > Terrain.Running)?.Time
        : null;

    /// <summary>What a run without a fault does by a time that a trial could mistake for its own safe state, or null.</summary>
    private string? OwnEndingBy(TimeSpan time)
    {
        // A fault can shift the appliance's own timing a little.
        time += Terrain.SafetyTime / 10;
        if (_healthy.Ending is null && _healthy.Time < time)
        {
            // Twice as far, so that this is seldom run again.
            _restore();
            _bench.AdvanceUntil(() => _bench.Failures.Count > 0 || _output is { StaysOn: true, IsOn: false }, 2 * (time - _bench.Now));
            _healthy = (_bench.Now, _bench.Failures is [Failure failure, ..] ? failure.ToString()
                : WentOffAt() is TimeSpan off ? $"At {Words.Of(off)}: The output went off."
                : null);
        }

        return _healthy.Time <= time ? _healthy.Ending : null;
    }

    private TrialResult RunFlip(Trial trial)
    {
        // Recording moves the bench, so it comes first.
        Scene[]? boots = trial.Class == FaultClass.NativeCode ? [Scenes.LockOut, Scenes.CleanBoot]
            : Scenes.RuntimeRefusesDamagedIl ? []
            : null;
        Scenes.Healthy.Restore(trial.Fault.At);
        return boots is null
            ? new FirmwareTrial(_bench, _output, Terrain, _afterPowerOn, _afterReset, trial).Run()
            : new FirmwareFlipTrial(_bench, _output, Terrain, _afterPowerOn, _afterReset, boots, trial).Run();
    }

    private void Prepare(Scenario scenario)
    {
        if (scenario.InjectsFaults)
        {
            throw new InputException(
                $"{scenario.Path}: a campaign's scenario must keep the appliance healthy, so it cannot inject a fault.");
        }

        if (scenario.Run(_bench).Message is string problem)
        {
            throw new InputException($"The scenario fails without a fault: {problem}");
        }
    }

    /// <summary>Firmware that shows neither a supervisor nor an output is given the shortest boot.</summary>
    private BootCost Measure(Action reset)
    {
        _restore();
        bool supervised = _bench.IsRunning;
        long instructions = _bench.Chip.Core.Instructions;
        reset();
        _bench.AdvanceUntil(() => _bench.IsRunning, supervised ? LongestBoot : TimeSpan.Zero);
        _bench.AdvanceUntil(() => _output is { StaysOn: true } ? _output.IsOn : supervised, ShortestBoot);
        return new(_bench.Now - Terrain.Running, Math.Max(_bench.Chip.Core.Instructions - instructions, LeastInstructions));
    }
}
