using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>The hosted appliance on a board of its own, and the healthy runs that trials start from.</summary>
internal sealed class HostedRig : IRig
{
    private const int FaultFreeSteps = 100_000;
    private const uint SmallFlash = 8 * 1024, SmallRam = 2 * 1024;

    // Passes so slow that nearly every step is one of the smallest.
    private static readonly TimeSpan FaultFreeSafetyTime = TimeSpan.FromSeconds(60);

    private readonly HostedBoard _hosted;
    private readonly KernelLayout _kernels;
    private readonly BoardSnapshot _powerOn;
    private readonly Recording _whole, _small;

    public HostedRig(BoardDescription board, KernelImage kernels)
    {
        _hosted = new(board, kernels: kernels);
        _kernels = new(kernels);
        var random = new Random(CampaignSettings.DefaultSeed);
        foreach (AddressRange range in SpareRam)
        {
            byte[] content = new byte[range.Size];
            random.NextBytes(content);
            Chip.WriteRam(range.Start, content);
        }

        _powerOn = Chip.Snapshot();
        _whole = new(_hosted, _hosted.Device, _powerOn);

        // A trial in state or calls may need several whole passes, so it gets the same appliance with little to test.
        FlashArea code = board.FlashAreas.First(area => area.Kind == FlashAreaKind.Code);
        BoardDescription small = board with
        {
            FlashAreas = [code with { Region = code.Region with { Size = Math.Min(code.Region.Size, SmallFlash) } }],
            Ram = [.. board.Ram.Select(ram => ram with { Size = SmallRam })],
        };
        _small = new(_hosted, HostedBoard.DeviceBoard(small), _powerOn);
    }

    public Terrain Terrain => field ??= Survey();

    private Stm32F4 Chip => _hosted.Chip;

    /// <summary>The RAM that nothing but the tests reaches.</summary>
    private IEnumerable<AddressRange> SpareRam => Chip.Description.Ram.SelectMany(ram => ram.Contains(_kernels.Ram.Start)
        ? new[] { ram.Range with { End = _kernels.Ram.Start - 1 }, ram.Range with { Start = _kernels.Ram.End + 1 } }
        : [ram.Range]).Where(range => range.Size > 0);

    public TrialResult Run(Trial trial)
    {
        IReadOnlyList<uint> words = Expectation.Words(trial.Fault);
        bool mayJump = !trial.RunsEveryStep && words.Count > 0 && !words.Any(word => _kernels.Ram.Contains(word) || _kernels.Code.Contains(word));
        var layout = new FlashLayout(Chip.Description);
        uint Tested(uint word) => layout.Table.Contains(word) ? layout.Flash.Start + ((word - layout.Table.Start) / 4 * FlashLayout.SectionSize) : word;

        return new HostedTrial(_hosted, trial.Fault is StateFlip or CallFault ? _small : _whole, trial).Run(mayJump ? [.. words.Select(Tested)] : null);
    }

    public FaultFreeRun RunWithoutFault(double effort)
    {
        byte[] Content() => [.. SpareRam.SelectMany(range => Chip.ReadBytes(range.Start, (int)range.Size))];

        Chip.Restore(_powerOn);
        byte[] before = Content();
        var appliance = new Appliance(_hosted, _hosted.Device, FaultFreeSafetyTime);
        appliance.Start();
        using var ledger = new Ledger(_hosted.Host);
        while (ledger.Calls < FaultFreeSteps * effort && appliance.Alarm is null)
        {
            appliance.Turn();
            ledger.Done.Clear();
        }

        bool unchanged = before.AsSpan().SequenceEqual(Content());
        string?[] alarms = [appliance.Alarm ?? (Chip.Gpio.IsHigh(Appliance.Relay) ? null : "The relay went off."), unchanged ? null : "The tests changed the content of RAM."];
        return new(ledger.Calls, Chip.Now, unchanged, [.. alarms.OfType<string>()]);
    }

    public void Dispose() => _hosted.Dispose();

    private Terrain Survey()
    {
        static List<AddressRange> Tested(Recording recording, string kernel) =>
            AddressRange.Join(recording.Pass.Where(work => work.Kernel == kernel).Select(work => work.Range).Distinct().OrderBy(range => range.Start));

        BoardDescription board = Chip.Description;
        var layout = new FlashLayout(board);
        List<AddressRange> subsets = Tested(_whole, Ledger.RamKernel);
        IEnumerable<uint> steps = _whole.Until(_whole.Running + Appliance.SafetyTime)
            .SelectMany(turn => turn.Done.Where(work => work.Kernel == Ledger.RamKernel).Take(1)).Select(work => work.Range.Start);
        (string, string)[] hashes =
        [
            ("kernels.elf", Terrain.Sha256(_hosted.Host.Image.FileContent.Span)),
            .. new[] { typeof(Supervisor), typeof(Monitors.FlowMonitor) }.Select(type => type.Assembly.Location)
                .Select(path => (Path.GetFileName(path), Terrain.Sha256(File.ReadAllBytes(path)))),
            ("the stand-in flash", Terrain.Sha256(_hosted.Flash.Read(layout.Flash))),
        ];

        // The flash and RAM to break are those that the tool knows of, and not those that the device chose to test.
        return new(board, Verifier.Verify(_hosted.Flash, layout).Binaries, _whole.Running, Appliance.SafetyTime, hashes)
        {
            KernelCode = [_kernels.Code],
            KernelData = _kernels.Data,
            LiveStack = _kernels.LiveStack,
            BackupBuffer = [_kernels.BackupBuffer],
            Subsets = subsets,
            StepEdges = [.. steps.Except(subsets.Select(subset => subset.Start))],
            Fields = [.. _small.Appliance.State.Numbers.Select(cell => (cell.Path, cell.Bits))],
            StartUpCalls = CallsDuring(() => _small.PowerOn().Start()),
            Calls = CallsDuring(() => new HostedTrial(_hosted, _small, new(FaultClass.Replay, "", [new FlowFault(FlowDefect.Skip) { At = _small.Running + Appliance.SafetyTime }])).Run(null)),
            Small = (Tested(_small, Ledger.FlashKernel), Tested(_small, Ledger.RamKernel)),
        };
    }

    private string[] CallsDuring(Action action)
    {
        var entries = new HashSet<uint>();
        void Note() => entries.Add(Chip.Core.Registers[CoreRegister.Pc]);

        Chip.Core.HostedCallStarting += Note;
        action();
        Chip.Core.HostedCallStarting -= Note;
        return [.. _hosted.Host.Image.Symbols.Where(symbol => symbol.Value.IsFunction && entries.Contains(symbol.Value.Address)).Select(symbol => symbol.Key[CallFault.Prefix.Length..]).Order()];
    }
}
