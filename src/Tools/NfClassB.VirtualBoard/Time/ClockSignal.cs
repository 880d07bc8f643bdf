namespace NfClassB.VirtualBoard;

/// <summary>A clock whose cycles are counted from power-on, across changes of frequency.</summary>
internal sealed class ClockSignal(Timeline time)
{
    private long _changedAt;
    private double _cyclesAtChange;

    public double Hz { get; private set; }

    public long Cycles => CyclesAt(time.Now);

    /// <summary>Valid from the last change of frequency onwards.</summary>
    public long CyclesAt(long moment) => (long)Phase(moment);

    /// <summary>When a cycle is complete, if the frequency holds.</summary>
    public long TimeOf(long cycle)
    {
        // Two picoseconds late, so that rounding never wakes a peripheral before its cycle.
        double moment = _changedAt + Math.Ceiling((cycle - _cyclesAtChange) * Timeline.PerSecond / Hz) + 2;
        return Hz > 0 && moment < Timeline.Never ? (long)moment : Timeline.Never;
    }

    public void Set(double hz)
    {
        if (hz != Hz)
        {
            (_cyclesAtChange, _changedAt, Hz) = (Phase(time.Now), time.Now, hz);
        }
    }

    private double Phase(long moment) => _cyclesAtChange + ((moment - _changedAt) * Hz / Timeline.PerSecond);
}
