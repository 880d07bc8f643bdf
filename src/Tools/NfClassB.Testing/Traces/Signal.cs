namespace NfClassB.Testing;

internal enum SignalKind
{
    /// <summary>0 or 1.</summary>
    Level,

    /// <summary>The level of a pin that has carried PWM, which counts as 1. Its duty and frequency are the next two signals.</summary>
    PwmLevel,

    /// <summary>In percent. A steady level is 0 or 100.</summary>
    Duty,

    /// <summary>0 while there is no PWM.</summary>
    Frequency,

    /// <summary>Any other number.</summary>
    Value,

    /// <summary>A <see cref="SupervisorState"/>.</summary>
    State,
}

/// <summary>One line of a trace.</summary>
internal sealed record Signal(string Name, SignalKind Kind, string Unit = "");
