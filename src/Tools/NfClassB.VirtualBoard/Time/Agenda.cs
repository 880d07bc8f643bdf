namespace NfClassB.VirtualBoard;

/// <summary>What the world outside the chip will do, and when. It outlasts resets, and snapshots include it.</summary>
internal sealed class Agenda(Stm32F4 board) : ITimed
{
    // Soonest first. Entries for one time keep the order in which they were added.
    private readonly List<(long Time, Action Action)> _entries = [];

    public long NextEvent => _entries.Count == 0 ? Timeline.Never : _entries[0].Time;

    /// <summary>The action must keep no state of its own, since a restored snapshot runs it again.</summary>
    public void Add(TimeSpan at, Action action)
    {
        long time = at < Timeline.ToTimeSpan(Timeline.Never) ? Timeline.FromTimeSpan(at) : Timeline.Never;
        _entries.Insert(_entries.FindLastIndex(entry => entry.Time <= time) + 1, (time, action));
        board.Core.Yield();
    }

    public void CatchUp()
    {
        while (NextEvent <= board.Time.Now)
        {
            Action action = _entries[0].Action;
            _entries.RemoveAt(0);
            action();
        }
    }
}
