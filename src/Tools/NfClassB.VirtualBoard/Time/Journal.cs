using System.Collections;

namespace NfClassB.VirtualBoard;

/// <summary>How a <see cref="Journal{T}"/> puts an entry into its file, and gets it back unchanged.</summary>
/// <param name="Write">Writes all but the entry's time.</param>
/// <param name="PageLength">How many entries go to the file at once. At most twice as many are in memory.</param>
internal sealed record JournalFormat<T>(
    Func<T, TimeSpan> TimeOf, Action<BinaryWriter, T> Write, Func<BinaryReader, TimeSpan, T> Read, int PageLength = 4096);

/// <summary>
/// A list of what has happened, which only grows. The newest entries are in memory and the others in a temporary file, so a run of any
/// length keeps them all. A snapshot of the part that has the journal includes it.
/// </summary>
/// <remarks>It is an <see cref="IList{T}"/> so that LINQ's <c>Last</c> and <c>Skip</c> do not read it from the start.</remarks>
internal sealed class Journal<T>(JournalFormat<T> format) : IReadOnlyList<T>, IList<T>, ISavesItself
{
    private readonly PageFile _file = new();
    private readonly List<PageFile.Place> _pages = [];
    private readonly List<T> _newest = [];
    private Page? _lastRead;

    public int Count => checked(InFile + _newest.Count);

    bool ICollection<T>.IsReadOnly => true;

    private int InFile => checked(_pages.Count * format.PageLength);

    public T this[int index] =>
        index < 0 || index >= InFile ? _newest[index - InFile] : Read(_pages[index / format.PageLength])[index % format.PageLength];

    T IList<T>.this[int index]
    {
        get => this[index];
        set => throw new NotSupportedException();
    }

    /// <exception cref="IOException">The file cannot be written. The entry is kept all the same.</exception>
    public void Add(T entry)
    {
        _newest.Add(entry);
        if (_newest.Count > format.PageLength)
        {
            T[] entries = [.. _newest.Take(format.PageLength)];
            _pages.Add(_file.Write(writer => Write(writer, entries)));
            _newest.RemoveRange(0, entries.Length);
            _lastRead = new(_pages[^1], entries);
        }
    }

    // The file is never overwritten, so the places in it stay good for every snapshot.
    public Action Save()
    {
        (PageFile.Place[] pages, T[] newest) = ([.. _pages], [.. _newest]);
        return () =>
        {
            _pages.Clear();
            _pages.AddRange(pages);
            _newest.Clear();
            _newest.AddRange(newest);
        };
    }

    // It goes by pages, and so reaches the entries that are beyond an int's count.
    public IEnumerator<T> GetEnumerator()
    {
        foreach (PageFile.Place place in _pages)
        {
            foreach (T entry in Read(place))
            {
                yield return entry;
            }
        }

        foreach (T entry in _newest)
        {
            yield return entry;
        }
    }

    public int IndexOf(T item) => this.Index().FirstOrDefault(entry => Equals(entry.Item, item), (Index: -1, Item: item)).Index;

    public bool Contains(T item) => IndexOf(item) >= 0;

    public void CopyTo(T[] array, int arrayIndex)
    {
        foreach (T entry in this)
        {
            array[arrayIndex++] = entry;
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    void ICollection<T>.Add(T item) => throw new NotSupportedException();

    void ICollection<T>.Clear() => throw new NotSupportedException();

    bool ICollection<T>.Remove(T item) => throw new NotSupportedException();

    void IList<T>.Insert(int index, T item) => throw new NotSupportedException();

    void IList<T>.RemoveAt(int index) => throw new NotSupportedException();

    // A time is written as the step from the one before. Steady pulses then repeat the same bytes, which compress to almost nothing.
    private void Write(BinaryWriter writer, T[] entries)
    {
        TimeSpan before = TimeSpan.Zero;
        foreach (T entry in entries)
        {
            TimeSpan time = format.TimeOf(entry);
            writer.Write7BitEncodedInt64((time - before).Ticks);
            format.Write(writer, entry);
            before = time;
        }
    }

    private T[] Read(PageFile.Place place)
    {
        if (_lastRead is Page page && page.Place == place)
        {
            return page.Entries;
        }

        using BinaryReader reader = _file.Read(place);
        var entries = new T[format.PageLength];
        TimeSpan time = TimeSpan.Zero;
        for (int i = 0; i < entries.Length; i++)
        {
            time += TimeSpan.FromTicks(reader.Read7BitEncodedInt64());
            entries[i] = format.Read(reader, time);
        }

        _lastRead = new(place, entries);
        return entries;
    }

    private sealed record Page(PageFile.Place Place, T[] Entries);
}
