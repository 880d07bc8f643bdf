using NfClassB.Supervision;

namespace NfClassB;

/// <summary>A thread's proof that it makes progress. <see cref="Supervisor.AddHeartbeat()"/> makes one.</summary>
public sealed class Heartbeat
{
    // Beats that come faster than this are not passed on, so that a tight loop pays little for them.
    private const uint ShortestMicroseconds = 2000;

    internal readonly Heartbeat Next;

    // Invariant, but for a moment inside Renew: the seal is the inverse of the sum of the two fields above it.
    internal readonly uint Limit;
    internal uint BeatAt;
    internal uint Seal;

    // Renew computes the seal from this copy, so that a flipped bit in either shows.
    private readonly uint _notLimit;
    private Watchdog _watchdog;

    internal Heartbeat(Heartbeat next, uint limitMicroseconds)
    {
        Next = next;
        Limit = limitMicroseconds;
        _notLimit = ~limitMicroseconds;
    }

    /// <summary>Call this on each turn of the thread's loop. Two calls may be as far apart as the heartbeat's limit, less 25 ms.</summary>
    public void Beat()
    {
        Watchdog watchdog = _watchdog;
        if (watchdog != null)
        {
            uint now = Timebase.Microseconds;
            if (now - BeatAt >= ShortestMicroseconds)
            {
                Renew(now);
                watchdog.AwaitBeats();
            }
        }
    }

    /// <summary>Starts the limit afresh under a watchdog, or with null stops it.</summary>
    internal void Attach(Watchdog watchdog, uint now)
    {
        Renew(now);
        _watchdog = watchdog;
    }

    private void Renew(uint now)
    {
        BeatAt = now;
        Seal = _notLimit - now;
    }
}
