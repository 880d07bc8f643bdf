using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>
/// The hosted appliance, on the board and on chips with less memory. A trial boots up to three times, and a boot tests all
/// memory. So a trial that is not plain runs on the smallest chip that has the memory in which its fault lies.
/// </summary>
internal sealed class HostedRig : IRig
{
    private const int FaultFreeSteps = 100_000;
    private const uint Page = 4096, SmallFlash = 8 * 1024, SpareRam = 8 * 1024;

    // Passes so slow that nearly every step is one of the smallest.
    private static readonly TimeSpan FaultFreeSafetyTime = TimeSpan.FromSeconds(60);

    private readonly BoardDescription _board;
    private readonly KernelLayout _layout;
    private readonly MemoryImage _flash;
    private readonly Dictionary<Chip, Recording> _recordings = [];

    public HostedRig(BoardDescription board, KernelImage kernels)
    {
        (_board, Kernels, _layout) = (board, kernels, new(kernels));
        _flash = Stamper.Stamp(StandInFirmware.Create(board, kernels), board).Image;
    }

    private enum Chip
    {
        /// <summary>The board as it is.</summary>
        Whole,

        /// <summary>All of the flash, and only the kernels' RAM.</summary>
        AllFlash,

        /// <summary>Only the kernels' flash and RAM.</summary>
        Kernels,

        /// <summary>Little flash, the kernels' RAM and some that is free.</summary>
        Spare,

        /// <summary>Little flash, and only the kernels' RAM.</summary>
        Small,
    }

    public KernelImage Kernels { get; }

    public Terrain Terrain => field ??= Survey();

    public SafetyCode SafetyCode => field ??= FindSafetyCode();

    private AddressRange KernelPages => new(_layout.Ram.Start & ~(Page - 1), _layout.Ram.End | (Page - 1));

    private AddressRange SparePages => KernelPages with { Start = KernelPages.Start - SpareRam };

    public TrialResult Run(Trial trial)
    {
        Chip chip = ChipFor(trial);
        TrialResult RunWhole(Trial whole) => new HostedTrial(this[chip], whole).Run();
        TrialResult result = trial.Class.Kernel is not null ? new AloneTrial(this[chip], trial).Run()
            : trial.Class.IsEveryBit ? EveryBitPlan.Judge(trial, RunWhole)
            : RunWhole(trial);
        return result with { CutDown = chip != Chip.Whole };
    }

    public FaultFreeRun RunWithoutFault(double effort)
    {
        using TestBench bench = Appliance.On(new(_board, _flash, Kernels), _board, FaultFreeSafetyTime);
        byte[] Content() => [.. _layout.SpareRam(_board).SelectMany(range => bench.Chip.ReadBytes(range.Start, (int)range.Size))];

        bench.Host!.Turn();
        _layout.FillSpareRam(bench.Chip);
        byte[] before = Content();
        using var ledger = new Ledger(bench.Host.Board.Host, withLoads: false);
        long steps = 0;
        while (steps < FaultFreeSteps * effort && bench.Failures.Count == 0)
        {
            bench.Host.Turn();
            steps += ledger.Take().Count(work => work.IsTest);
        }

        bool unchanged = before.AsSpan().SequenceEqual(Content());
        string?[] alarms =
        [
            bench.Failures.Count > 0 ? bench.Failures[0].Message : bench.Chip.Gpio.IsHigh(Appliance.Relay) ? null : "The relay went off.",
            unchanged ? null : "The tests changed the content of RAM.",
        ];
        return new(steps, bench.Now, unchanged, [.. alarms.OfType<string>()]);
    }

    public void Dispose()
    {
        foreach (Recording recording in _recordings.Values)
        {
            recording.Dispose();
        }
    }

    private Recording this[Chip chip] => _recordings.TryGetValue(chip, out Recording? made) ? made : _recordings[chip] = Record(chip);

    private Chip ChipFor(Trial trial)
    {
        IReadOnlyList<AddressRange> places = Expectation.Places(trial.Fault);
        bool LiesIn(AddressRange memory) => places.All(place => memory.Contains(place.Start) && memory.Contains(place.End));
        bool IsInSmallFlash(AddressRange place) =>
            SmallCode.Region.Contains(place.Start) || new FlashLayout(_board).Table.Contains(place.Start);

        // The paths of a state fault are those of the small chip, so even a plain trial goes there.
        return Expectation.MayBeHarmless(trial.Fault) ? Chip.Small
            : trial.Class.IsEveryBit ? Chip.Kernels
            : trial.IsPlain ? Chip.Whole
            : Expectation.IsInFlash(trial.Fault)
                ? (trial.Class.Kernel is not null && places.All(IsInSmallFlash) ? Chip.Small : Chip.AllFlash)
            : LiesIn(KernelPages) ? Chip.Small
            : LiesIn(SparePages) ? Chip.Spare
            : Chip.Whole;
    }

    private Recording Record(Chip chip)
    {
        BoardDescription WithRam(AddressRange ram) => _board with { Ram = [new("SRAM", ram.Start, (uint)ram.Size)] };

        BoardDescription fitted = chip switch { Chip.Whole => _board, Chip.Spare => WithRam(SparePages), _ => WithRam(KernelPages) };
        BoardDescription tested = chip switch
        {
            Chip.Whole or Chip.AllFlash => fitted,
            Chip.Kernels => fitted with { FlashAreas = [KernelCode] },
            _ => fitted with { FlashAreas = [SmallCode] },
        };
        return new(new(fitted, _flash, Kernels), tested) { IsCutDown = chip != Chip.Whole };
    }

    private SafetyCode FindSafetyCode()
    {
        Recording recording = this[Chip.Kernels];
        Terrain terrain = Terrain with { Running = recording.Running };
        Recording.Turn first = recording.TurnAt(recording.Running);
        var scenes = new Scenes(recording.Bench, terrain, ModuleLayout.Hosted, () => recording.Restore(first), _layout.Code.Start);
        return new(terrain, scenes, _layout.Functions);
    }

    private FlashArea KernelCode
    {
        get
        {
            uint size = ((uint)_layout.Code.Size + FlashLayout.SectionSize - 1) / FlashLayout.SectionSize * FlashLayout.SectionSize;
            return SmallCode with { Region = new(SmallCode.Region.Name, _layout.Code.Start, size) };
        }
    }

    private FlashArea SmallCode
    {
        get
        {
            FlashArea code = _board.FlashAreas.First(area => area.Kind == FlashAreaKind.Code);
            return code with { Region = code.Region with { Size = Math.Min(code.Region.Size, SmallFlash) } };
        }
    }

    private Terrain Survey()
    {
        (Recording whole, Recording small) = (this[Chip.Whole], this[Chip.Small]);
        var layout = new FlashLayout(_board);
        IEnumerable<uint> stepEdges = whole.Between(whole.Running, whole.Running + Appliance.SafetyTime)
            .Where(work => work.Kernel == SelfTests.Sweep.Kernel)
            .Select(work => (work.Loaded.MaxBy(range => range.Size).End + 1) & ~(RamFaults.Window - 1))
            .Where(edge => _board.Ram.Any(ram => ram.Contains(edge - 1) && ram.Contains(edge))).Distinct();
        (string, string)[] hashes =
        [
            ("kernels.elf", Terrain.Sha256(Kernels.FileContent.Span)),
            .. new[] { typeof(Supervisor), typeof(Monitors.FlowMonitor) }.Select(type => type.Assembly.Location)
                .Select(path => (Path.GetFileName(path), Terrain.Sha256(File.ReadAllBytes(path)))),
            ("the stand-in flash", Terrain.Sha256(_flash.Read(layout.Flash))),
        ];
        small.Restore(small.TurnAt(small.Running));

        // The flash and RAM to break are those that the tool knows of, and not those that the device chose to test.
        return new(_board, Verifier.Verify(_flash, layout).Binaries, whole.Running, Appliance.SafetyTime, hashes)
        {
            Output = new(Appliance.Relay, ActiveLow: false),
            Guard = Guard.Of(small.Bench.Chip, small.Runner.Watch)! with { Ram = _layout.GuardRam },
            Fields = [.. small.Runner.State.Numbers.Select(cell => (cell.Path, cell.Bits))],
            KernelCode = [_layout.Code],
            KernelData = _layout.Data,
            LiveStack = _layout.LiveStack,
            BackupBuffer = [_layout.BackupBuffer],
            Calls = CallsDuring(small, () =>
            {
                small.Bench.Inject(new FlowFault(FlowDefect.Skip) { At = small.Running + Appliance.SafetyTime });
                small.Bench.AdvanceUntil(() => small.Bench.Fault is not null, 2 * Appliance.SafetyTime);
            }),
            StartUpCalls = CallsDuring(small, () =>
            {
                small.RestorePowerOn();
                small.Runner.Turn();
            }),
            StepEdges = [.. stepEdges],
            SmallFlash = [SmallCode.Region.Range],
            SmallRam = [_layout.UnusedArguments],
            SpareRam = [SparePages with { End = KernelPages.Start - 1 }],
        };
    }

    private static string[] CallsDuring(Recording recording, Action action)
    {
        using var ledger = new Ledger(recording.Runner.Board.Host, withLoads: false);
        action();
        return
        [
            .. ledger.Take().Select(work => work.Kernel).Where(name => name.StartsWith(CallFault.Prefix, StringComparison.Ordinal))
                .Select(name => name[CallFault.Prefix.Length..]).Distinct().Order(StringComparer.Ordinal),
        ];
    }
}
