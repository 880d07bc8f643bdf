using System.Globalization;
using System.IO.Compression;

namespace NfClassB.Testing;

/// <summary>
/// Packs one signal for the page's script: a JSON array, in gzip and then base 64. Each point is two items. The first is the ticks since
/// the point before. The second is the value from then on or, where the signal is thinned, an array of its least and its greatest.
/// </summary>
internal sealed class PagePoints : IDisposable
{
    /// <summary>For all signals together. A browser unpacks and draws this many at once.</summary>
    public const int MostPoints = 3_000_000;

    private const int MostSlices = 50_000;

    private readonly MemoryStream _packed = new();
    private readonly StreamWriter _json;
    private readonly Highlights _highlights;

    // In ticks, or 0 if the signal is not thinned.
    private readonly long _sliceLength;

    private long _highlightsLeft;
    private TimeSpan? _written;
    private Slice? _open;

    /// <param name="share">How many points it may have, if that is fewer than its changes.</param>
    private PagePoints(long? share, TimeSpan end, Highlights highlights)
    {
        _json = new(new GZipStream(_packed, CompressionLevel.Optimal, leaveOpen: true));
        _json.Write('[');
        _highlights = highlights;
        if (share is long points)
        {
            // Half of the share is for the highlights. The other half is for the slices, at two points each.
            _highlightsLeft = points / 2;
            _sliceLength = (end.Ticks / Math.Clamp(points / 4, 1, MostSlices)) + 1;
        }
    }

    /// <summary>Packs each signal. If they have too many changes, the busiest are thinned.</summary>
    /// <returns>For each signal its points and, if it is thinned, the length of a slice.</returns>
    public static (string Points, TimeSpan? Slice)[] Of(SignalSet set, TimeSpan end, Highlights highlights, int mostPoints)
    {
        PagePoints[] packs = [.. Shares(set, mostPoints).Select(share => new PagePoints(share, end, highlights))];
        foreach (Change change in set.Changes())
        {
            packs[change.Signal].Add(change.Time, change.Value);
        }

        return Array.ConvertAll(packs, pack => pack.Finish());
    }

    public void Dispose()
    {
        _json.Dispose();
        _packed.Dispose();
    }

    /// <summary>The signals have equal shares, and what a quiet one does not need goes to the others. Null is enough for all.</summary>
    private static long?[] Shares(SignalSet set, long points)
    {
        long[] counts = new long[set.Signals.Count];
        foreach (Change change in set.Changes())
        {
            counts[change.Signal]++;
        }

        long?[] shares = new long?[counts.Length];
        int signalsLeft = counts.Length;
        foreach ((int signal, long count) in counts.Index().OrderBy(signal => signal.Item))
        {
            long share = points / signalsLeft--;
            shares[signal] = count > share ? share : null;
            points -= Math.Min(count, share);
        }

        return shares;
    }

    private static string Text(double value) => value.ToString("G7", CultureInfo.InvariantCulture);

    private void Add(TimeSpan time, double value)
    {
        if (_sliceLength == 0 || (_highlightsLeft > 0 && _highlights.Include(time)))
        {
            _highlightsLeft--;
            CloseSlice();
            Write(time, value, value);
        }
        else if (_open is Slice open && time.Ticks / _sliceLength == open.First.Ticks / _sliceLength)
        {
            _open = new(open.First, Math.Min(open.Least, open.Value), Math.Max(open.Most, open.Value), time, value);
        }
        else
        {
            CloseSlice();
            _open = new(time, value, value, time, value);
        }
    }

    private void CloseSlice()
    {
        if (_open is Slice slice)
        {
            if (slice.First < slice.Last || slice.Least != slice.Value || slice.Most != slice.Value)
            {
                Write(slice.First, slice.Least, slice.Most);
            }

            Write(slice.Last, slice.Value, slice.Value);
            _open = null;
        }
    }

    private void Write(TimeSpan time, double least, double most)
    {
        _json.Write(_written is null ? "" : ",");
        _json.Write((time - (_written ?? TimeSpan.Zero)).Ticks);
        _json.Write(',');
        _json.Write(least == most ? Text(least) : $"[{Text(least)},{Text(most)}]");
        _written = time;
    }

    private (string Points, TimeSpan? Slice) Finish()
    {
        CloseSlice();
        _json.Write(']');
        Dispose();
        return (Convert.ToBase64String(_packed.ToArray()), _sliceLength == 0 ? null : new TimeSpan(_sliceLength));
    }

    /// <summary>The changes in one slice of time: the range from the first until the last, and the value after that.</summary>
    private readonly record struct Slice(TimeSpan First, double Least, double Most, TimeSpan Last, double Value);
}
