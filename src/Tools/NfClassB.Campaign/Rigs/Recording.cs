using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Campaign;

/// <summary>A healthy run of the appliance, with a snapshot before each turn of its loop. It grows as later turns are asked for.</summary>
internal sealed class Recording
{
    private readonly HostedBoard _hosted;
    private readonly Board _device;
    private readonly BoardSnapshot _powerOn;
    private readonly List<Turn> _turns = [];
    private (BoardSnapshot Board, Action State) _end;

    /// <exception cref="InputException">The appliance raises an alarm.</exception>
    public Recording(HostedBoard hosted, Board device, BoardSnapshot powerOn)
    {
        (_hosted, _device, _powerOn) = (hosted, device, powerOn);
        Appliance = PowerOn();
        Appliance.Start();
        Running = hosted.Chip.Now;
        MarkEnd();
    }

    public Appliance Appliance { get; }

    /// <summary>When the start-up test had passed.</summary>
    public TimeSpan Running { get; }

    /// <summary>What is tested in the first process safety time, which is everything at least once.</summary>
    public IReadOnlyList<Work> Pass => field ??= [.. DoneBefore(Running + Appliance.SafetyTime)];

    /// <summary>What may follow what. Two process safety times hold the step from each pass to the next.</summary>
    public IReadOnlyList<(Work, Work)> Successions => field ??= [.. Ledger.Successions(DoneBefore(Running + (2 * Appliance.SafetyTime))).Distinct()];

    /// <summary>Asking for a new turn moves the board to the end of the recording.</summary>
    public Turn this[int index]
    {
        get
        {
            while (_turns.Count <= index)
            {
                RecordTurn();
            }

            return _turns[index];
        }
    }

    /// <summary>Returns the board to the moment of power-on, and makes a new appliance that has yet to start.</summary>
    public Appliance PowerOn()
    {
        _hosted.Chip.Restore(_powerOn);
        return new(_hosted, _device, Appliance.SafetyTime);
    }

    /// <summary>The turns that start before a time.</summary>
    public IEnumerable<Turn> Until(TimeSpan time) => Enumerable.Range(0, int.MaxValue).Select(index => this[index]).TakeWhile(turn => turn.Start < time);

    public IEnumerable<Work> DoneBefore(TimeSpan time) => Until(time).SelectMany(turn => turn.Done);

    /// <summary>The last turn that starts before a time, and within the first process safety time.</summary>
    public int IndexAt(TimeSpan time) => Math.Max(Until(Running + Appliance.SafetyTime).Count(turn => turn.Start < time) - 1, 0);

    /// <summary>Repairs every fault, and returns the board and the appliance to the start of a turn.</summary>
    public void Restore(int index) => Restore((this[index].Board, this[index].State));

    private void Restore((BoardSnapshot Board, Action State) snapshot)
    {
        _hosted.Chip.Restore(snapshot.Board);
        snapshot.State();
    }

    private void MarkEnd() => _end = Appliance.Alarm is string alarm
        ? throw new InputException($"The appliance does not run on {_hosted.Chip.Description.Name} even without a fault: {alarm}")
        : (_hosted.Chip.Snapshot(), Appliance.Save());

    private void RecordTurn()
    {
        Restore(_end);
        TimeSpan start = _hosted.Chip.Now;
        using var ledger = new Ledger(_hosted.Host);
        Appliance.Turn();
        _turns.Add(new(start, _end.Board, _end.State, ledger.Done));
        MarkEnd();
    }

    /// <param name="Start">When it starts.</param>
    /// <param name="Board">The board then.</param>
    /// <param name="State">Puts the appliance back as it was then.</param>
    /// <param name="Done">What it tests.</param>
    public sealed record Turn(TimeSpan Start, BoardSnapshot Board, Action State, IReadOnlyList<Work> Done)
    {
        private readonly List<AddressRange> _memory =
            AddressRange.Join(Done.Where(work => work.Kernel is Ledger.FlashKernel or Ledger.RamKernel).Select(work => work.Range));

        public bool Tests(uint address) => _memory.Exists(range => range.Contains(address));
    }
}
