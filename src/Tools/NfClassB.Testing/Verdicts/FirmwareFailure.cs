using System.Collections.ObjectModel;

namespace NfClassB.VirtualBoard;

/// <summary>Something that makes a run of firmware fail.</summary>
/// <param name="Message">The firmware's own line, or a description.</param>
public sealed record FirmwareFailure(FailureCause Cause, TimeSpan Time, string Message)
{
    /// <summary>The key=value pairs of a line from NfClassB, such as <c>module</c> and <c>address</c>.</summary>
    public IReadOnlyDictionary<string, string> Details { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>It was read from the chip's fault record or a kernel's report, and was not a line of output.</summary>
    public bool IsRecorded { get; init; }

    /// <summary>Whether NfClassB reported it, in a line or in the fault record.</summary>
    public bool IsReport => Cause is FailureCause.SelfTest or FailureCause.DefensiveError;

    /// <summary>A report in words and units. Null if this is none, or has no reason.</summary>
    public string? Explanation => FaultExplanation.Of(Details);
}

/// <summary>The kinds of <see cref="FirmwareFailure"/>.</summary>
public enum FailureCause
{
    /// <summary>NfClassB reported that a test failed.</summary>
    SelfTest,

    /// <summary>NfClassB reported that a defensive check failed.</summary>
    DefensiveError,

    /// <summary>The core took a fault.</summary>
    Fault,

    /// <summary>The core locked up, or the run ended with it halted in a loop, in a handler or with interrupts masked.</summary>
    LockUp,

    /// <summary>A watchdog reset the chip, and the firmware did not mean it to.</summary>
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

    /// <summary>The firmware was polling, or had given up on, a register that the virtual board does not model.</summary>
    StuckOnUnmodelled,

    /// <summary>A DMA stream was pointed at core-coupled memory, which it cannot reach.</summary>
    DmaToCcm,

    /// <summary>A self-test was expected, and none is running at the end.</summary>
    NoSelfTest,

    /// <summary>A board on a serial port said nothing, or stopped answering.</summary>
    Silent,

    /// <summary>The system clock stopped, and with it the core.</summary>
    ClockStopped,

    /// <summary>The chip took a safe output to its unsafe level while the supervisor was failed or stopped.</summary>
    UnsafeOutput,

    /// <summary>The run ended with the firmware resetting itself over and over, and getting no further.</summary>
    ResetLoop,

    /// <summary>The firmware was waiting for a crystal that the board lacks.</summary>
    MissingCrystal,
}
