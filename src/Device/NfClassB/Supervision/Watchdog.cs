using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>Starts the native watchdog, and feeds it on each step in which every heartbeat has beaten.</summary>
internal sealed class Watchdog : ITestModule
{
    private const uint CyclesPerCount = 4096 * 8;
    private const uint MostCounts = 63;
    private const uint TicksPerSecond = 100;
    private const uint TestMicroseconds = 100000;

    private readonly Heartbeat _heartbeats;
    private readonly uint _countsPerTick;
    private readonly uint _timeoutMs;
    private readonly uint _ticks;
    private readonly uint _seal;
    private uint _token;

    /// <param name="board">The board.</param>
    /// <param name="timeoutMs">The longest time from a feed to the reset.</param>
    /// <param name="heartbeats">The first of a list, or null.</param>
    public Watchdog(Board board, uint timeoutMs, Heartbeat heartbeats)
    {
        uint apb1Hz = board.SystemClockHz >> Timebase.Apb1Shift;
        uint counts = apb1Hz / (CyclesPerCount * TicksPerSecond);
        _countsPerTick = counts < 1 ? 1 : counts > MostCounts ? MostCounts : counts;
        _ticks = (uint)((ulong)timeoutMs * apb1Hz / (1000 * CyclesPerCount * _countsPerTick)) - 1;
        _timeoutMs = timeoutMs;
        _heartbeats = heartbeats;
        _seal = ~(_ticks + _countsPerTick + _timeoutMs);
    }

    public Fault Fault { get; } = new Fault(ModuleId.Watchdog);

    public void Start() => Native.StartWatchdog(_ticks, _countsPerTick, _timeoutMs);

    /// <summary>Lets the watchdog expire. This returns only if it does not.</summary>
    public Fault ProveReset()
    {
        FaultRecord.NoteWatchdogTest();
        Native.StartWatchdog(0, _countsPerTick, _timeoutMs);
        uint start = Timebase.Microseconds;
        while (Timebase.Microseconds - start < TestMicroseconds)
        {
            // The clock test has just shown that the time base counts.
        }

        Fault.SetFailed(FaultReason.WatchdogDead);
        return Fault;
    }

    public TmStatus Run()
    {
        uint ticks = _ticks;
        if (_seal != ~(ticks + _countsPerTick + _timeoutMs))
        {
            return Fault.SetError(FaultReason.StateCorrupted);
        }

        if (_heartbeats != null && !TakeBeats())
        {
            ticks = 0;
        }

        uint token = _token += Abi.TokenStep;
        if (Native.FeedWatchdog(token, ticks) == ((token + ticks) ^ Abi.SignatureWatchdog))
        {
            return TmStatus.Passed;
        }

        return Fault.SetError(FaultReason.WatchdogStopped);
    }

    private bool TakeBeats()
    {
        for (Heartbeat heartbeat = _heartbeats; heartbeat != null; heartbeat = heartbeat.Next)
        {
            if (!heartbeat.HasBeaten)
            {
                return false;
            }
        }

        for (Heartbeat heartbeat = _heartbeats; heartbeat != null; heartbeat = heartbeat.Next)
        {
            heartbeat.Clear();
        }

        return true;
    }
}
