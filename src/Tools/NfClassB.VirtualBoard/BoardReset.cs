namespace NfClassB.VirtualBoard;

/// <param name="Pc">Where the core was.</param>
/// <param name="Fault">The fault that the core had taken before the reset, if any.</param>
public sealed record BoardReset(ResetCause Cause, TimeSpan Time, uint Pc, CoreFault? Fault)
{
    public bool ByWatchdog => Cause is ResetCause.IndependentWatchdog or ResetCause.WindowWatchdog;
}

/// <summary>Each value is the number of the cause's flag in RCC.CSR.</summary>
public enum ResetCause
{
    Pin = 26,

    /// <summary>Also loses RAM and, as the boards have no battery, the backup domain.</summary>
    PowerOn = 27,

    Software = 28,
    IndependentWatchdog = 29,
    WindowWatchdog = 30,
}
