using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>The recordings from which <see cref="SafetyCode"/> is learnt, and from which a trial on firmware starts.</summary>
internal sealed class Scenes
{
    // The guard takes NMI as it does a HardFault.
    private const uint ScbIcsr = 0xE000ED04;
    private const int NmiPendSet = 31, ApsrGe0 = 16;

    // Time for some ticks and steps after a trip or a boot.
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestBoot = TimeSpan.FromSeconds(10), Stride = TimeSpan.FromMilliseconds(20);

    private readonly TestBench _bench;
    private readonly Terrain _terrain;
    private readonly Action _restore;
    private bool? _refusesDamagedIl;

    /// <param name="bench">The appliance.</param>
    /// <param name="terrain">It must have a guard.</param>
    /// <param name="module">Where the library is.</param>
    /// <param name="restore">Returns the bench to the time at which the terrain has it running.</param>
    /// <param name="tested">An address that the flash test covers.</param>
    public Scenes(TestBench bench, Terrain terrain, ModuleLayout module, Action restore, uint tested)
    {
        (_bench, _terrain, Module, _restore) = (bench, terrain, module, restore);
        restore();
        TimeSpan end = bench.Now + terrain.SafetyTime;
        Healthy = Record(() => bench.Now >= end, terrain.IsFirmware);

        // In firmware a bad R register crashes the interpreter before any test finds it.
        FaultSpec[] exits = terrain.IsFirmware
            ? []
            : [new RegisterStuckBit(CoreRegister.R2, 0, true), new RegisterStuckBit(CoreRegister.R8, 0, true)];
        var failedTest = new FlashFlip(new FlashLayout(terrain.Board).SlotOf(tested), 0);
        FaultSpec[] faults =
            [failedTest, new Hang(), new BitUpset(ScbIcsr, NmiPendSet), new RegisterStuckBit(CoreRegister.Apsr, ApsrGe0, true), .. exits];
        Trips = Array.ConvertAll(faults, RecordTrip);

        restore();
        using (bench.Inject(failedTest))
        {
            bench.AdvanceUntil(() => bench.Fault is not null, terrain.SafetyTime);
            bench.Advance(Moment);
        }

        LockOut = RecordBoot(() => bench.Chip.Scb.VectorTable == terrain.Guard!.Table);
    }

    public ModuleLayout Module { get; }

    /// <summary>One process safety time without a fault.</summary>
    public Scene Healthy { get; }

    /// <summary>From each of some faults to a moment after its trip, or to its reset.</summary>
    public IReadOnlyList<Scene> Trips { get; }

    /// <summary>A boot that finds a fault on record.</summary>
    public Scene LockOut { get; }

    /// <summary>A boot that finds none, and so runs the start-up test.</summary>
    public Scene CleanBoot => field ??= RecordCleanBoot();

    /// <summary>Whether a boot with a flipped bit in the library's IL never gets as far as the library. It is tried, on one bit.</summary>
    public bool RuntimeRefusesDamagedIl => _refusesDamagedIl ??= TryDamagedIl();

    private Scene Record(Func<bool> isOver, bool withSnapshots) =>
        new(_bench, new(_bench.Chip, _terrain.Guard!, Module), isOver, withSnapshots);

    /// <summary>A condition that holds from a moment after another first does, and in any case after a time.</summary>
    private Func<bool> MomentAfter(Func<bool> condition, TimeSpan limit)
    {
        TimeSpan latest = _bench.Now + limit;
        TimeSpan? end = null;
        return () =>
        {
            end ??= condition() ? _bench.Now + Moment : null;
            return _bench.Now >= (end ?? latest);
        };
    }

    private Scene RecordTrip(FaultSpec fault)
    {
        _restore();

        // Hosted, the CPU test meets a bad register before a tick can crash on it.
        _bench.Host?.Sleep(_bench.Host.NextTurn);
        int resets = _bench.Chip.Resets.Count;
        _bench.Inject(fault);
        Func<bool> hasTripped = MomentAfter(() => _bench.Fault is not null, _terrain.SafetyTime);
        return Record(() => _bench.Chip.Resets.Count > resets || hasTripped(), withSnapshots: false);
    }

    private Scene RecordCleanBoot()
    {
        _restore();
        return RecordBoot(() => _bench.IsRunning);
    }

    private Scene RecordBoot(Func<bool> hasBooted)
    {
        _bench.Reset();
        if (_terrain.IsFirmware)
        {
            RunUpToModule()?.Invoke();
        }

        return Record(MomentAfter(hasBooted, LongestBoot), _terrain.IsFirmware);
    }

    private bool TryDamagedIl()
    {
        _restore();
        _bench.Reset();
        _bench.Chip.Flash.Write(Module.Il!.Value.End, [(byte)(_bench.Chip.ReadBytes(Module.Il.Value.End, 1)[0] ^ 1)]);
        return RunUpToModule() is null && _bench.Plant.PowerAt(_terrain.Output!.Value.Pin, _terrain.Output.Value.ActiveLow) == 0;
    }

    /// <summary>Runs a boot until its first call of the native module. The runtime's own start is too long to trace.</summary>
    /// <returns>What returns to just before that call, or null if there is none.</returns>
    private Action? RunUpToModule()
    {
        bool wasCalled = false;
        List<IDisposable> probes = [.. Module.Entries.Select(entry => _bench.Chip.Core.Probe(entry, () => wasCalled = true))];
        Action? before = null;
        for (TimeSpan end = _bench.Now + LongestBoot; !wasCalled && _bench.Now < end; _bench.Advance(Stride))
        {
            before = _bench.Snapshot();
        }

        probes.ForEach(probe => probe.Dispose());
        return wasCalled ? before : null;
    }
}
