using System.Diagnostics.Tracing;

namespace NfClassB.Testing;

/// <summary>Notices that a thread sets one of .NET's timers. .NET announces each as an event, on the thread that sets it.</summary>
internal sealed class TimerListener : EventListener
{
    private const string Source = "System.Diagnostics.Eventing.FrameworkEventSource";
    private const EventKeywords ThreadTransfer = (EventKeywords)0x10;
    private const int TimerKind = 1;

    private static readonly TimerListener Shared = new();

    [ThreadStatic]
    private static bool _hasHeardOne;

    /// <summary>Whether this thread has set a timer since it called <see cref="Begin"/>.</summary>
    public static bool HasHeardOne => _hasHeardOne;

    public static void Begin()
    {
        // Naming the listener makes it, the first time.
        GC.KeepAlive(Shared);
        _hasHeardOne = false;
    }

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == Source)
        {
            EnableEvents(eventSource, EventLevel.Informational, ThreadTransfer);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData) =>
        _hasHeardOne |= eventData is { EventName: "ThreadTransferSend", Payload: [_, TimerKind, ..] };
}
