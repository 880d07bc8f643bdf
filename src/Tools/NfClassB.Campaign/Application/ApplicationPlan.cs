using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>Draws the trials on a user's application: faults of the chip in each phase of its life, and the faults of its world.</summary>
internal sealed class ApplicationPlan(Terrain terrain, HealthyRun healthy, CampaignSettings settings)
{
    // Code of any size is fetched from addresses with both levels in these bits. A higher one may stick with no effect at all.
    private const int HighestBusyPcBit = 11;

    // Start sleeps for the crystal, and does its tests in about this time at the end.
    private static readonly TimeSpan StartsTests = TimeSpan.FromMilliseconds(200);

    private readonly Dice _dice = new(settings.Seed);
    private readonly int _rounds = settings.Full ? 30 : 3;
    private readonly Queue<Period> _phasesToCome = [];

    public IReadOnlyList<Trial> Draw()
    {
        FaultKind[] kinds = [.. ChipKinds()];

        // One kind stands for its class in the start-up test and in a lock-out.
        FaultKind[] firsts = [.. kinds.Where(kind => !kind.AtPowerOn).DistinctBy(kind => kind.Class)];
        return
        [
            .. kinds.SelectMany(kind => Trials(kind, kind.Name, () => kind.AtPowerOn ? TimeSpan.Zero : InNextPhase())),
            .. firsts.SelectMany(kind => Trials(kind, "during Start", DuringStart)),
            .. firsts.SelectMany(kind => kind.Faults.Take(_rounds).Select(fault => InLockOut(kind, fault))),
            .. new WorldFaults(healthy).All().SelectMany(Trials),
        ];
    }

    private IEnumerable<FaultKind> ChipKinds()
    {
        FaultKind Stop(string name, FaultSpec fault) => new(FaultClass.StoppedClocks, name, 0, 0, Enumerable.Repeat(fault, _rounds));

        FaultKind[] all =
        [
            .. RegisterFaults.Kinds(_dice),
            .. new FlashFaults(terrain, _dice).Kinds(),
            .. new RamKinds(terrain, _dice).Kinds(),
            .. new SoftwareFaults(terrain, _dice).Kinds(),
            Stop("LSI stops", new OscillatorStop(IsCrystal: false)),
            Stop("the system clock stops", new ClockStop()),
            .. terrain.Board.LseHz == 0 ? [] : new[] { Stop("LSE stops", new OscillatorStop(IsCrystal: true)) },
        ];
        return all.Where(kind => kind.Class is { Kernel: null, Required: true } && kind.Class != FaultClass.SweptCoupling)
            .Select(kind => kind with { Faults = kind.Faults.Where(MustShow) })
            .Where(kind => kind.Faults.Any());

        static bool MustShow(FaultSpec fault) => fault is not RegisterStuckBit { Register: CoreRegister.Pc, Bit: > HighestBusyPcBit };
    }

    private IEnumerable<Trial> Trials(FaultKind kind, string name, Func<TimeSpan> time) =>
        kind.Faults.Take(_rounds).Select(fault => new Trial(kind.Class, name, [fault with { At = time() }]));

    private Trial InLockOut(FaultKind kind, FaultSpec fault)
    {
        // The earliest phase, since a lock-out is the same after any.
        TimeSpan hang = In(new(healthy.Running, Phases()[0].End));
        TimeSpan lockedOut = hang + terrain.SafetyTime + ApplicationTrial.Restart;
        return new(FaultClass.InLockOut, kind.Class.Title, [new Hang { At = hang }, fault with { At = lockedOut }]);
    }

    /// <summary>A fault of the world strikes once as a load comes on, and then in other phases.</summary>
    private IEnumerable<Trial> Trials(WorldFault fault)
    {
        IEnumerable<LoadPin> loads = fault.Forces is LoadPin forced ? [forced] : healthy.Loads;
        Period[] on = [.. loads.SelectMany(load => healthy.Log[load]).Where(IsJudgeable).OrderBy(period => period.Start)];
        TimeSpan first = on.Length > 0 ? on[0].Start + LoadLog.Resolution : healthy.Running;
        return Enumerable.Range(0, _rounds).Select(_ => InNextPhase()).Prepend(first)
            .Select(time => new Trial(fault.Class, $"{fault.Part}: {fault.Mode}", [fault with { At = time }]));

        bool IsJudgeable(Period period) => period.End > healthy.Running && period.Start < healthy.LatestStrike;
    }

    private TimeSpan DuringStart() =>
        In(new(_dice.Coin() ? healthy.Running - StartsTests : healthy.StartBegan ?? TimeSpan.Zero, healthy.Running));

    /// <summary>Each phase gets a fault before any gets a second.</summary>
    private TimeSpan InNextPhase()
    {
        if (_phasesToCome.Count == 0)
        {
            Array.ForEach(_dice.Shuffle(Phases()), _phasesToCome.Enqueue);
        }

        return In(_phasesToCome.Dequeue());
    }

    private Period[] Phases()
    {
        IEnumerable<TimeSpan> changes = healthy.Changes.Where(time => time > healthy.Running && time < healthy.LatestStrike);
        TimeSpan[] edges = [healthy.Running, .. changes.Distinct().Order(), healthy.LatestStrike];
        return [.. edges.Zip(edges.Skip(1), (start, end) => new Period(start, end))];
    }

    private TimeSpan In(Period period) => period.Start + (period.Length * (_dice.Below(1000) / 1000.0));
}
