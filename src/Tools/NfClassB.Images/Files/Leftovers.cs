namespace NfClassB.Images;

/// <summary>
/// The files that exist only while a command works. A signal ends the process without running a <c>finally</c>, so whoever handles it
/// removes them from here.
/// </summary>
internal static class Leftovers
{
    private static readonly TimeSpan TimeToDie = TimeSpan.FromSeconds(5);
    private static readonly Lock Gate = new();
    private static readonly List<Entry> Entries = [];
    private static bool _isEnding;

    /// <summary>Makes a file, which is removed when the result is disposed or the process is interrupted.</summary>
    /// <param name="remove">It may be called when the file has gone already.</param>
    public static IDisposable Create(Action create, Action remove)
    {
        var entry = new Entry(remove);
        UnlessEnding(() =>
        {
            create();
            Entries.Add(entry);
        });
        return entry;
    }

    /// <summary>Runs a step that makes or renames such a file, so that it comes wholly before an interruption or not at all.</summary>
    public static void UnlessEnding(Action step)
    {
        lock (Gate)
        {
            if (!_isEnding)
            {
                step();
                return;
            }
        }

        // The signal is about to end the process, and an error of ours must not get in first.
        Thread.Sleep(TimeToDie);
        throw new IOException("the command was interrupted");
    }

    /// <summary>The process is about to end. No more files are made.</summary>
    public static void RemoveAll()
    {
        lock (Gate)
        {
            _isEnding = true;
            foreach (Entry entry in Entries)
            {
                try
                {
                    entry.Remove();
                }
                catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
                {
                    // The others must still go.
                }
            }
        }
    }

    private sealed class Entry(Action remove) : IDisposable
    {
        public void Remove() => remove();

        public void Dispose() => UnlessEnding(() =>
        {
            Entries.Remove(this);
            remove();
        });
    }
}
