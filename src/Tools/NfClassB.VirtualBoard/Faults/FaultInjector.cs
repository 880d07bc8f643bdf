namespace NfClassB.VirtualBoard.Faults;

/// <summary>The faults injected into one board, whether they have struck or still wait for their time.</summary>
internal sealed class FaultInjector(Stm32F4 board) : ITimed
{
    private readonly List<Injection> _injections = [];

    public bool Any => _injections.Count > 0;

    public long NextEvent { get; private set; } = Timeline.Never;

    public IDisposable Inject(FaultSpec fault)
    {
        var injection = new Injection(fault);
        _injections.Add(injection);
        StrikeDue();
        return new Undo(() =>
        {
            lock (board.Gate)
            {
                if (_injections.Remove(injection))
                {
                    injection.Repair?.Dispose();
                }
            }
        });
    }

    public void RepairAll()
    {
        _injections.Reverse();
        _injections.ForEach(injection => injection.Repair?.Dispose());
        _injections.Clear();
    }

    public void CatchUp()
    {
        if (board.Time.Now >= NextEvent)
        {
            StrikeDue();
        }
    }

    private void StrikeDue()
    {
        NextEvent = Timeline.Never;
        foreach (Injection injection in _injections.Where(injection => injection.Repair is null))
        {
            if (injection.Fault.At <= board.Now)
            {
                injection.Repair = injection.Fault.Strike(board);
            }
            else
            {
                NextEvent = Math.Min(NextEvent, Timeline.FromTimeSpan(injection.Fault.At));
            }
        }
    }

    private sealed class Injection(FaultSpec fault)
    {
        public FaultSpec Fault => fault;

        public IDisposable? Repair { get; set; }
    }
}
