using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>Every random choice of a plan, from its seed.</summary>
internal sealed class Dice(int seed)
{
    private readonly Random _random = new(seed);

    /// <summary>An endless series of choices; an empty one if there is nothing to choose from.</summary>
    public static IEnumerable<T> Series<TPlace, T>(IReadOnlyList<TPlace> places, Func<T> choose)
    {
        while (places.Count > 0)
        {
            yield return choose();
        }
    }

    /// <summary>From 0 up to, but without, <paramref name="limit"/>.</summary>
    public int Below(int limit) => _random.Next(limit);

    public bool Coin() => Below(2) == 1;

    public int Bit() => Below(32);

    public uint Value() => (uint)_random.NextInt64(1L << 32);

    public T OneOf<T>(IReadOnlyList<T> items) => items[Below(items.Count)];

    /// <summary>A word of these ranges, each as likely as any other.</summary>
    public uint WordIn(params IReadOnlyList<AddressRange> ranges)
    {
        long offset = _random.NextInt64(ranges.Sum(range => range.Size));
        int index = 0;
        for (; offset >= ranges[index].Size; index++)
        {
            offset -= ranges[index].Size;
        }

        return (ranges[index].Start + (uint)offset) & ~3u;
    }

    public RamBit CellIn(params IReadOnlyList<AddressRange> ranges) => new(WordIn(ranges), Bit());

    /// <summary>In whole microseconds.</summary>
    public TimeSpan Within(TimeSpan span) => TimeSpan.FromMicroseconds(Below((int)span.TotalMicroseconds));

    public T[] Shuffle<T>(IEnumerable<T> items)
    {
        T[] shuffled = [.. items];
        _random.Shuffle(shuffled);
        return shuffled;
    }
}
