using System.Threading;

namespace NfClassB.Memory;

/// <summary>
/// Counts edits to any configuration. A Run call walks its list of subsets only when the count has moved, which keeps
/// its cost fixed.
/// </summary>
internal static class ConfigEdits
{
    public static int Count;

    public static void Note() => Interlocked.Increment(ref Count);
}
