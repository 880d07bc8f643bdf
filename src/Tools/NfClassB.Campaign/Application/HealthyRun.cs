using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>The appliance without a fault. Each trial is the same up to its fault, and is compared with this from there.</summary>
internal sealed class HealthyRun
{
    // The run goes on for this many deadlines after its world has been played, so that a fault in the last phase can be judged.
    private const int Tail = 3;

    // The crystal alone may take 5 s.
    private static readonly TimeSpan LongestBoot = TimeSpan.FromSeconds(30);

    private readonly HashSet<string> _ports = [];

    /// <exception cref="InputException">The appliance fails without a fault, or has nothing that a campaign could judge.</exception>
    public HealthyRun(Subject subject)
    {
        Subject = subject;

        // The first run finds the loads, which the second must know from power-on.
        using (TestBench scout = subject.NewBench(known: null))
        {
            Measures = Play(scout, out _);
            (Known, Enable) = (scout.ApplicationRun!.ShortCut!, scout.Outputs.PulsedPin);
            SafeOutputs = LoadPin.SafeOutputsOf(scout);
            IEnumerable<LoadPin> modelled = scout.Lags.Select(lag => new LoadPin(lag.From, lag.ActiveLow))
                .Where(load => !scout.Contacts.Contains(load.Pin) && !scout.SensorPins.Contains(load.Pin));
            Loads = subject.Named.Count > 0 ? subject.Named : [.. SafeOutputs.UnionBy(modelled, load => load.Pin)];
        }

        if (Loads.Count == 0)
        {
            throw new InputException("The program has no safe output, so nothing shows its safe state. Name its loads with --output.");
        }

        using TestBench bench = subject.NewBench(Known);
        Log = new(bench, Loads, enable: null);
        Log.Looked += () => StartBegan ??= bench.ApplicationRun!.Supervision.First is null ? null : bench.Now;
        bench.Garble = (line, bytes) =>
        {
            _ports.Add(line.Uart.Name);
            return bytes;
        };
        Play(bench, out TimeSpan played);

        Running = bench.Supervision.History.First(change => change.State == SupervisorState.Running).Time;
        TimeSpan? stopped = bench.Supervision.StoppedAt;
        End = stopped is TimeSpan time ? time - (Measures.SafetyTime / 10) : bench.Now;
        Ending = stopped is null ? null
            : bench.Failures is [Failure failure, ..] ? failure.ToString()
            : $"At {Words.Of(stopped.Value)}: The supervisor stopped.";
        IsFalseAlarm = bench.Failures.Count > 0 && played == TimeSpan.Zero;
        if (LatestStrike <= Running)
        {
            throw new InputException($"The appliance runs for too short a time without a fault for one to be judged. {Ending}");
        }

        Changes = [.. bench.Stimuli.Select(stimulus => stimulus.Time), .. Loads.SelectMany(load => Log[load]).SelectMany(Ends)];
        Inputs = new(bench, _ports);
        UnsafeBeforeStart = [.. bench.UnsafeBeforeStart];
        Labels = PinSources.AllPins.ToDictionary(pin => pin, bench.Label);

        static TimeSpan[] Ends(Period period) => [period.Start, period.End];
    }

    public Subject Subject { get; }

    public Measures Measures { get; }

    /// <summary>The tests of sound memory that a trial need not repeat.</summary>
    public ShortCut Known { get; }

    /// <summary>The guard's outputs, other than the pulsed enable.</summary>
    public IReadOnlyList<LoadPin> SafeOutputs { get; }

    public Pin? Enable { get; }

    /// <summary>Those that are judged: the named ones, or else the safe outputs and what drives the world's models.</summary>
    public IReadOnlyList<LoadPin> Loads { get; }

    public LoadLog Log { get; }

    public WorldInputs Inputs { get; }

    /// <summary>When the application called <see cref="Supervisor.Start"/>.</summary>
    public TimeSpan? StartBegan { get; private set; }

    public TimeSpan Running { get; }

    /// <summary>The appliance is healthy up to here. Nothing that it does later counts as noticing a fault.</summary>
    public TimeSpan End { get; }

    /// <summary>A fault that strikes by this time has its deadline while the appliance would still be healthy.</summary>
    public TimeSpan LatestStrike => End - Measures.MemoryTime;

    /// <summary>What ended the run early, or null.</summary>
    public string? Ending { get; }

    /// <summary>That was a failure, though the world had not stopped giving anything.</summary>
    public bool IsFalseAlarm { get; }

    /// <summary>When an input was given, or a load switched. Each of these begins a phase.</summary>
    public IReadOnlyList<TimeSpan> Changes { get; }

    public IReadOnlyList<DrivenPin> UnsafeBeforeStart { get; }

    /// <summary>Each pin with the name that the world has given it.</summary>
    public IReadOnlyDictionary<Pin, string> Labels { get; }

    private Measures Play(TestBench bench, out TimeSpan played)
    {
        Subject.World.Play(bench);
        played = bench.LastScenario?.Steps is [.., StepResult last] ? last.End : bench.Now;
        bench.AdvanceUntil(() => bench.Supervision.HasRun || bench.Failures.Count > 0, LongestBoot);
        if (bench.Strikes.Length > 0)
        {
            throw new InputException("A campaign's world must keep the appliance healthy, so it cannot break it.");
        }

        if (bench.Failures is [Failure failure, ..])
        {
            throw new InputException($"The program fails without a fault. {failure} See what 'nfclassb run' shows.");
        }

        if (!bench.Supervision.HasRun)
        {
            throw new InputException($"The program runs no supervisor within {Words.Span(bench.Now)}, so there is nothing to test.");
        }

        var measures = Measures.Of(bench.ApplicationRun!.Supervision.First!);
        bench.AdvanceUntil(() => !bench.IsRunning, Tail * measures.MemoryTime);
        return measures;
    }
}
