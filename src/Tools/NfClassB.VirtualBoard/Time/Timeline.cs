using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>Simulated time, in picoseconds since the board was made.</summary>
internal sealed class Timeline
{
    public const long Never = long.MaxValue;
    public const double PerSecond = 1e12;
    private const long PerTick = 100_000;
    private const int MostDays = 100;

    /// <summary>No run goes beyond this. The count of picoseconds would last 106 days, which leaves room for what is due later.</summary>
    public static TimeSpan Longest => TimeSpan.FromDays(MostDays);

    /// <summary>To follow a sentence that says what would pass <see cref="Longest"/>.</summary>
    public static string LimitText => $"A board's simulated time ends {MostDays} days after its first power-on.";

    public long Now { get; set; }

    public static TimeSpan ToTimeSpan(long time) => new(time / PerTick);

    public static long FromTimeSpan(TimeSpan span) => checked(span.Ticks * PerTick);

    /// <summary>When a run that starts now would end.</summary>
    /// <exception cref="InputException">That is after <see cref="Longest"/>.</exception>
    public long After(TimeSpan duration) => duration == TimeSpan.Zero || duration <= Longest - ToTimeSpan(Now)
        ? Now + FromTimeSpan(duration)
        : throw new InputException(
            FormattableString.Invariant($"{duration.TotalSeconds:0.###} s cannot pass at {ToTimeSpan(Now).TotalSeconds:0.###} s. ")
            + LimitText);
}
