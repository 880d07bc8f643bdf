namespace NfClassB.Campaign;

/// <param name="Trial">The trial.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="By">What ended it, in a few words; for an escape, what was seen.</param>
/// <param name="Time">From the fault to the safe state, in simulated time. Null unless the trial's first fault was detected.</param>
internal sealed record TrialResult(Trial Trial, Outcome Outcome, string By, TimeSpan? Time = null)
{
    /// <summary>Whether the rig jumped over any step.</summary>
    public bool Jumped { get; init; }
}
