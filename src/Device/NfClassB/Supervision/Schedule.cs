namespace NfClassB.Supervision;

/// <summary>Decides what is due. It runs nothing, and knows no module. Times are microseconds of <see cref="Timebase"/>.</summary>
/// <remarks>
/// Why no word or section waits longer than the memory time: each slice falls due on a fixed grid, once in 46% of that
/// time. A step feeds the watchdog only when no slice is due, so none is older than that at a feed. The watchdog
/// expires half a safety time after a feed, and the memory time is never shorter than the safety time.
/// </remarks>
internal sealed class Schedule
{
    /// <summary>
    /// The share of its time in which a pass is planned to end. Two passes and a step then fit in one time, and the 256 passes that
    /// test all far pairs of words fit in 120.
    /// </summary>
    public const uint PassPercent = 46;

    // The clock and the stacks are tested this often in a safety time, and the outputs and the guard every second time.
    private const uint ClockTestsPerSafetyTime = 5;

    // It takes two checks of the guard to find a dead LSI, so they must not be half a safety time apart. A clock test that comes
    // this share of its interval late therefore has one with it, even if the last had one too.
    private const uint LateShare = 4;

    // The seal covers the six fields above it.
    private readonly uint _memoryTime;
    private readonly uint _sliceInterval;
    private readonly uint _clockInterval;
    private uint _sliceDue;
    private uint _clockDue;
    private uint _guardDue;
    private uint _seal;

    /// <param name="settings">Gives the safety time and the memory time.</param>
    /// <param name="slices">The slices in a pass over memory.</param>
    /// <param name="now">The time from which everything counts.</param>
    public Schedule(Settings settings, uint slices, uint now)
    {
        _memoryTime = settings.MemoryTimeMs * 1000;
        _sliceInterval = PassTime(_memoryTime) / slices;
        _clockInterval = settings.SafetyTimeMs * 1000 / ClockTestsPerSafetyTime;
        _sliceDue = now + _sliceInterval;
        _clockDue = now + _clockInterval;
        _guardDue = _clockDue + (_clockInterval / LateShare);
        _seal = ~(_memoryTime + _sliceInterval + _clockInterval + _sliceDue + _clockDue + _guardDue);
    }

    public uint MemoryTime => _memoryTime;

    /// <summary>The time in which a pass is planned to end, if it must end within <paramref name="limit"/>.</summary>
    public static uint PassTime(uint limit) => limit / 100 * PassPercent;

    /// <summary>
    /// The most slices that a pass may have: a third fewer than its steps, so that it keeps up when they take their time.
    /// </summary>
    public static uint MostSlices(Settings settings) => PassTime(settings.MemoryTimeMs * 1000) / 1000 / settings.StepMs * 2 / 3;

    /// <summary>Says what is due at a step, and counts it as done.</summary>
    public Due Take(uint now)
    {
        if (_seal != ~(_memoryTime + _sliceInterval + _clockInterval + _sliceDue + _clockDue + _guardDue))
        {
            return Due.Damaged;
        }

        Due due = (int)(now - _clockDue) >= 0 ? TakeClockAndGuard(now) : Due.Nothing;
        if ((int)(now - _sliceDue) < 0)
        {
            return due;
        }

        _seal -= _sliceInterval;
        _sliceDue += _sliceInterval;
        return due | ((int)(now - _sliceDue) < 0 ? Due.Slice : Due.Slice | Due.MoreSlices);
    }

    /// <summary>After <see cref="Due.MoreSlices"/>: whether one more is due. If so, it counts as done.</summary>
    public bool TakeSlice(uint now)
    {
        if ((int)(now - _sliceDue) < 0)
        {
            return false;
        }

        _seal -= _sliceInterval;
        _sliceDue += _sliceInterval;
        return true;
    }

    /// <summary>How long ago the slice that was taken last had its turn in the pass before.</summary>
    public uint AgeOfSlice(uint now) => PassTime(_memoryTime) + (now - (_sliceDue - _sliceInterval));

    private Due TakeClockAndGuard(uint now)
    {
        uint clockDue = now + _clockInterval;
        _seal += _clockDue - clockDue;
        _clockDue = clockDue;
        if ((int)(now - _guardDue) < 0)
        {
            return Due.ClockAndStacks;
        }

        uint guardDue = clockDue + (_clockInterval / LateShare);
        _seal += _guardDue - guardDue;
        _guardDue = guardDue;
        return Due.ClockAndStacks | Due.OutputsAndGuard;
    }
}
