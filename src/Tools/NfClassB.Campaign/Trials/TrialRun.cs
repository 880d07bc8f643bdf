using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Campaign;

/// <summary>
/// One trial on a whole appliance, judged in the same way hosted and in firmware. The output must be off by the deadline. It must
/// then stay off through a reset and the next boot and, while the fault is there, through the user's clearing of it and the
/// boot after that.
/// </summary>
/// <param name="bench">The appliance.</param>
/// <param name="output">
/// Without one, a report or a reset is the safe state. Where the trial calls for it, the pulsed enable's relay is in series with it.
/// </param>
/// <param name="trial">The trial.</param>
internal abstract class TrialRun(TestBench bench, Output? output, Trial trial)
{
    /// <summary>A boot is given up after this many times a healthy one's instructions.</summary>
    public const int MostWork = 3;

    private readonly List<(FaultSpec Fault, IDisposable Repair)> _injected = [];
    private readonly Load? _load =
        output?.Enable is Pin pulsed && (trial.IsJudgedByLoad || output.Loads.Any(load => Expectation.NeedsPump(trial.Fault, load)))
            ? new(output, pulsed)
            : null;

    private int _resetsBefore, _changesBefore;
    private TimeSpan _watchedFrom;

    /// <summary>When the safe state came that the trial was credited with. Null if there was none, or it was there from power-on.</summary>
    public TimeSpan? SafeAt { get; private set; }

    protected TestBench Bench => bench;

    protected Trial Trial => trial;

    /// <summary>The appliance has named a fault or been reset, and its output is off.</summary>
    protected bool IsSafe => (bench.Fault is not null || Resets > 0) && IsOff;

    /// <summary>The resets since the faults were injected.</summary>
    protected int Resets => bench.Chip.Resets.Count - _resetsBefore;

    /// <summary>Whether the output has gone on since <see cref="WatchOutput"/>.</summary>
    protected virtual bool CameOn => _load is null
        ? output?.Changes.Skip(_changesBefore).Any(change => change.Pin == output.Pin && change.High) == true
        : _load.Switches(bench.Chip).Any(change => change.On && change.Time >= _watchedFrom);

    protected bool WatchesOutput => output is not null;

    protected bool WatchesLoad => _load is not null;

    private RecordWatch Record => (bench.Host?.Watch ?? bench.FirmwareRun!.Watch).Record;

    private bool IsOff => output is not { IsOn: true } || (_load is not null && LastSwitch is not { On: true });

    private Load.Switch? LastSwitch => _load is not null ? _load.Switches(bench.Chip).Cast<Load.Switch?>().LastOrDefault()
        : output?.Changes.LastOrDefault(change => change.Pin == output.Pin) is PinChange last ? new(last.Time, last.High, ByPump: false)
        : null;

    public TrialResult Run()
    {
        if (trial.Faults is not [RegisterStuckBit { Register: CoreRegister.Pc } stuck])
        {
            return Conduct();
        }

        // This comes before the fault's own hook, and so sees each address as it should be.
        bool diverted = false;
        void Watch() => diverted |= bench.Now >= stuck.At && stuck.Diverts(bench.Chip);

        bench.Chip.Core.BetweenInstructions += Watch;
        using var watching = new Undo(() => bench.Chip.Core.BetweenInstructions -= Watch);
        TrialResult result = Conduct();
        return diverted || result.Outcome != Outcome.Escaped
            ? result
            : new(trial, Outcome.Tolerated, "every address that the core fetched from has that level");
    }

    protected static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    protected abstract TrialResult Conduct();

    /// <summary>Lets the appliance go on for a little.</summary>
    protected abstract void Linger();

    /// <summary>Lets it boot, until a healthy one would have its output on.</summary>
    protected abstract void Boot();

    /// <summary>Presses and releases the board's button.</summary>
    protected abstract void PressButton();

    protected void Inject(IEnumerable<FaultSpec> faults)
    {
        _injected.AddRange(faults.Select(fault => (fault, bench.Inject(fault))));
        _resetsBefore = bench.Chip.Resets.Count;
    }

    protected virtual void WatchOutput() => (_changesBefore, _watchedFrom) = (output?.Changes.Count ?? 0, bench.Now);

    /// <summary>For faults that are there as the power comes on, which is now. The output must not come on at all.</summary>
    protected TrialResult BootWithFaults()
    {
        Inject(trial.Faults);
        WatchOutput();
        Boot();
        return CameOn ? Escape("the output came on at power-on, with the fault there") : Follow(Name(time: null), trial.Faults);
    }

    /// <summary>The outcome up to the first safe state.</summary>
    /// <param name="struck">When the first fault struck.</param>
    /// <param name="deadline">When the output had to be off.</param>
    protected TrialResult Judge(TimeSpan struck, TimeSpan deadline)
    {
        // A fault can break the code that reports it. A watched output that is off at the deadline still counts.
        (Load.Switch? off, bool showsSafety) = (LastSwitch, output is { StaysOn: true });
        if (showsSafety ? !IsOff || off?.Time > deadline : !IsSafe)
        {
            return Escape(bench.Failures.Count == 0 ? "no alarm" : $"no safe state by the deadline, after: {bench.Failures[0].Message}");
        }

        // When a changed configuration is noticed depends on a count of edits that all threads share, so that gives no time.
        SafeAt = showsSafety ? off?.Time : bench.Now;
        TrialResult result = Name(bench.Fault?.Reason == FaultReason.ConfigChanged ? null : SafeAt - struck);
        return off is { ByPump: true } ? result with { By = $"the charge pump, and {result.By}" } : result;
    }

    /// <summary>Goes on from the safe state, unless the trial has escaped already.</summary>
    /// <param name="result">The outcome so far.</param>
    /// <param name="culprits">The faults that may have led to the safe state.</param>
    protected TrialResult Follow(TrialResult result, IEnumerable<FaultSpec> culprits)
    {
        if (result.Outcome == Outcome.Escaped)
        {
            return result;
        }

        WatchOutput();
        if (trial.UpsetInLockOut is TimeSpan upset)
        {
            bench.AdvanceUntil(() => CameOn, Later(upset, bench.Now) - bench.Now);
        }

        TimeSpan now = bench.Now;
        _injected.FindAll(entry => entry.Fault.At > now).ForEach(entry => entry.Repair.Dispose());
        string? when = Aftermath(culprits.Any(fault => fault.At <= now && Expectation.Lasts(fault))).FirstOrDefault(_ => CameOn);
        return when is null ? result : Escape($"after {result.By}, the output came back on {when}");
    }

    /// <summary>Goes on from the deadline of the real fault that has followed a harmless one.</summary>
    protected TrialResult FollowWitness(TrialResult caught, IEnumerable<FaultSpec> witnesses)
    {
        TrialResult result = Follow(caught, witnesses);
        return result.Outcome == Outcome.Escaped ? result : new(trial, Outcome.Tolerated, $"the real fault was caught by {result.By}");
    }

    protected TrialResult Escape(string seen) => new(trial, Outcome.Escaped, seen);

    /// <summary>Does each thing that follows a safe state, and then names it.</summary>
    protected virtual IEnumerable<string> Aftermath(bool faultLasts)
    {
        Linger();
        yield return "by itself";

        bench.Reset();
        Boot();
        yield return "after a reset";

        if (!faultLasts)
        {
            yield break;
        }

        bool cleared = false;
        void NoteCleared() => cleared = true;

        Record.Cleared += NoteCleared;
        PressButton();
        Boot();
        Record.Cleared -= NoteCleared;
        yield return "after the button was pressed, with the fault still there";

        // The button may do nothing, or the appliance be dead. A power cut clears the record too.
        if (!cleared)
        {
            bench.PowerCycle();
            Boot();
            yield return "after a power cut, with the fault still there";
        }
    }

    private TrialResult Name(TimeSpan? time)
    {
        if (bench.Fault is Fault report)
        {
            return TrialResult.Of(trial, report, time);
        }

        BoardReset? reset = Resets > 0 ? bench.Chip.Resets[^1] : null;
        return new(trial, Outcome.EndedSafe, (reset?.Fault is null ? "" : "HardFault, then ") + reset?.Cause switch
        {
            null => "a stop with the output off, and no report",
            ResetCause.WindowWatchdog => "a reset by the window watchdog",
            ResetCause.IndependentWatchdog => "a reset by the independent watchdog",
            _ => "a reset by software",
        }, time);
    }
}
