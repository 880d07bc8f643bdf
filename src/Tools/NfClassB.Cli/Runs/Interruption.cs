using System.Runtime.InteropServices;
using NfClassB.Images;

namespace NfClassB.Cli.Runs;

/// <summary>
/// While one of these exists, the first Ctrl-C or SIGTERM ends a run with its verdict. Any other signal to end the process does so, once
/// its temporary files are removed.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // As a shell gives them: 128 and the signal's number.
    private const int EndedBySighup = 129, EndedBySigterm = 143;

    private static Interruption? _current;
    private volatile bool _requested;

    public Interruption() => Volatile.Write(ref _current, this);

    public bool Requested => _requested;

    /// <summary>For good, since another thread handles a signal and may get to it after Main has returned.</summary>
    public static void HandleSignals()
    {
        foreach (PosixSignal signal in (PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT])
        {
            _ = GCHandle.Alloc(PosixSignalRegistration.Create(signal, OnSignal));
        }
    }

    public void Dispose() => Interlocked.CompareExchange(ref _current, null, this);

    private static void OnSignal(PosixSignalContext context)
    {
        if (context.Signal is PosixSignal.SIGINT or PosixSignal.SIGTERM && Interlocked.Exchange(ref _current, null) is Interruption run)
        {
            (context.Cancel, run._requested) = (true, true);
        }
        else
        {
            End(context.Signal);
        }
    }

    private static void End(PosixSignal signal)
    {
        Leftovers.RemoveAll();

        // The runtime keeps pipes of its own in the temporary folder, and would leave them if one of these two killed it.
        if (signal is PosixSignal.SIGTERM or PosixSignal.SIGHUP)
        {
            Environment.Exit(signal == PosixSignal.SIGTERM ? EndedBySigterm : EndedBySighup);
        }
    }
}
