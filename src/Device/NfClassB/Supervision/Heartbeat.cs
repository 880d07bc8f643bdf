namespace NfClassB;

/// <summary>A thread's proof that it makes progress. <see cref="Supervisor.AddHeartbeat"/> makes one.</summary>
public sealed class Heartbeat
{
    private const uint Beaten = 0x5AA5C33C;

    private uint _state;

    internal Heartbeat(Heartbeat next) => Next = next;

    internal Heartbeat Next { get; }

    internal bool HasBeaten => _state == Beaten;

    /// <summary>Call this on each turn of the thread's loop, and at least four times in a process safety time.</summary>
    public void Beat() => _state = Beaten;

    internal void Clear() => _state = 0;
}
