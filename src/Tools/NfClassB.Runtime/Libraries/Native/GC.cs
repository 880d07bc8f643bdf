namespace NfClassB.Runtime.Libraries.RuntimeNative;

/// <summary>There is no heap to collect, so a collection only takes its time.</summary>
internal static class GC
{
    // What nanoCLR takes with 2,000 live objects, and about what it has free beside a supervisor.
    private const int Instructions = 118_000;
    private const uint FreeBytes = 128 * 1024;

    public static uint Run(bool compactHeap)
    {
        Boot.Current.Owe(compactHeap ? 2 * Instructions : Instructions);
        Boot.Settle();
        return FreeBytes;
    }

    public static void EnableGCMessages(bool enable)
    {
        if (enable)
        {
            throw new NotSupportedException("The collector's messages need a firmware and 'nfclassb emulate'.");
        }
    }
}
