using System.Collections.ObjectModel;

namespace NfClassB.VirtualBoard;

/// <summary>Something that makes a run of firmware fail.</summary>
/// <param name="Message">The firmware's own line, or a description.</param>
public sealed record FirmwareFailure(FailureCause Cause, TimeSpan Time, string Message)
{
    /// <summary>The key=value pairs of a line from NfClassB, such as <c>module</c> and <c>address</c>.</summary>
    public IReadOnlyDictionary<string, string> Details { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}

public enum FailureCause
{
    /// <summary>NfClassB reported that a test failed.</summary>
    SelfTest,

    /// <summary>NfClassB reported that a defensive check failed.</summary>
    DefensiveError,

    /// <summary>The core took a fault.</summary>
    Fault,

    /// <summary>The core locked up, or the run ended with it spinning in a handler or with interrupts masked.</summary>
    LockUp,

    WatchdogReset,

    /// <summary>An injected hang was still in force when the run ended.</summary>
    Hang,

    /// <summary>A managed thread died of an exception.</summary>
    UnhandledException,

    /// <summary>nanoCLR did not get as far as running the application.</summary>
    NotStarted,

    /// <summary>The unit-test launcher reported a failed test.</summary>
    TestFailed,

    /// <summary>Unit tests were expected, and none ran or the launcher did not get to its end.</summary>
    TestsIncomplete,
}
