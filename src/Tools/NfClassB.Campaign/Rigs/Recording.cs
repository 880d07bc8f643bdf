using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Campaign;

/// <summary>
/// A healthy run of the appliance on one chip, to any turn of which it can return. It grows as later turns are asked for.
/// </summary>
internal sealed class Recording : IDisposable
{
    // Nearly all trials end within the first turns, which have a snapshot each. Later ones are reached by running up to them.
    private const int DenseTurns = 110, SparseSpacing = 25;
    private const long MostForCpuTest = 20_000;

    private readonly Action _beforeBoot;
    private readonly List<Turn> _turns = [];
    private readonly Dictionary<int, Action> _snapshots = [];

    /// <param name="board">The chip. This takes it over.</param>
    /// <param name="tested">The board as the supervisor is told of it.</param>
    /// <exception cref="InputException">The appliance raises an alarm.</exception>
    public Recording(HostedBoard board, BoardDescription tested)
    {
        Bench = Appliance.On(board, tested, Appliance.SafetyTime);
        Kernels = new(board.Host.Image);
        Output = new(Bench.Chip, [new(Appliance.Relay, ActiveLow: false)], Appliance.Enable);
        Bench.PowerCycle();
        _beforeBoot = Bench.Snapshot();
        long instructions = Bench.Chip.Core.Instructions;
        board.Host.Restart();
        LimitCalls(board.Host, powerOnTest: Bench.Chip.Core.Instructions - instructions);
        Runner.Turn();
        Kernels.FillSpareRam(Bench.Chip);
        Running = Bench.Now;
        RequireHealth();
        _snapshots[0] = Bench.Snapshot();
    }

    public TestBench Bench { get; }

    public HostedRunner Runner => Bench.Host!;

    public Output Output { get; }

    public KernelLayout Kernels { get; }

    /// <summary>Whether the chip has less memory than the board.</summary>
    public bool IsCutDown { get; init; }

    /// <summary>When the start-up test had passed.</summary>
    public TimeSpan Running { get; }

    /// <summary>The turns, without end. Asking for a new one moves the bench.</summary>
    public IEnumerable<Turn> Turns => Enumerable.Range(0, int.MaxValue).Select(index => this[index]);

    private Turn this[int index]
    {
        get
        {
            while (_turns.Count <= index)
            {
                RecordTurns();
            }

            return _turns[index];
        }
    }

    /// <summary>The native calls from one time up to another.</summary>
    public IEnumerable<Work> Between(TimeSpan from, TimeSpan to) =>
        Turns.TakeWhile(turn => turn.Start < to).SelectMany(turn => turn.Done).Where(work => work.Time >= from && work.Time < to);

    /// <summary>The last turn that starts before a time, and within the first process safety time.</summary>
    public Turn TurnAt(TimeSpan time) =>
        Turns.TakeWhile(turn => turn.Start < time && turn.Start < Running + Appliance.SafetyTime).LastOrDefault() ?? this[0];

    /// <summary>Repairs every fault, and returns to the moment of power-on.</summary>
    public void RestorePowerOn() => _beforeBoot();

    /// <summary>Repairs every fault, and returns to the start of a turn.</summary>
    public void Restore(Turn turn)
    {
        int saved = turn.Index < DenseTurns ? turn.Index : turn.Index - ((turn.Index - DenseTurns) % SparseSpacing);
        _snapshots[saved]();
        for (; saved < turn.Index; saved++)
        {
            Runner.Turn();
        }
    }

    public void Dispose() => Bench.Dispose();

    /// <summary>
    /// Gives up on a power-on test that has lost its way, since no watchdog would, and on a CPU test that is called alone.
    /// </summary>
    private static void LimitCalls(KernelHost host, long powerOnTest)
    {
        long usual = host.InstructionLimit;
        Dictionary<uint, long> limits = SelfTests.OfCpu.ToDictionary(test => host.Image.Symbol(test.Kernel!).Address, _ => MostForCpuTest);
        limits[host.Image.Symbol(SelfTests.PowerOn.Kernel!).Address] = TrialRun.MostWork * powerOnTest;
        host.Board.Core.HostedCallStarting += () =>
            host.InstructionLimit = limits.GetValueOrDefault(host.Board.Core.Registers[CoreRegister.Pc], usual);
    }

    private void RequireHealth()
    {
        if (Bench.Failures.Count > 0)
        {
            throw new InputException(
                $"The appliance does not run on {Bench.Chip.Description.Name} even without a fault: {Bench.Failures[0]}");
        }
    }

    // From the last snapshot to the next.
    private void RecordTurns()
    {
        _snapshots[_turns.Count]();
        using var ledger = new Ledger(Runner.Board.Host);
        for (int left = _turns.Count < DenseTurns ? 1 : SparseSpacing; left > 0; left--)
        {
            TimeSpan start = Bench.Now;
            Runner.Turn();
            _turns.Add(new(_turns.Count, start, ledger.Take()));
        }

        RequireHealth();
        _snapshots[_turns.Count] = Bench.Snapshot();
    }

    /// <summary>A sleep of the appliance's loop, and the step that follows it.</summary>
    public sealed record Turn(int Index, TimeSpan Start, IReadOnlyList<Work> Done);
}
