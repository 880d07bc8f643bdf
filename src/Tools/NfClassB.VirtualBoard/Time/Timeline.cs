namespace NfClassB.VirtualBoard;

/// <summary>Simulated time, in picoseconds since the board was made.</summary>
internal sealed class Timeline
{
    public const long Never = long.MaxValue;
    public const double PerSecond = 1e12;
    private const long PerTick = 100_000;

    public long Now { get; set; }

    public static TimeSpan ToTimeSpan(long time) => new(time / PerTick);

    public static long FromTimeSpan(TimeSpan span) => checked(span.Ticks * PerTick);
}
