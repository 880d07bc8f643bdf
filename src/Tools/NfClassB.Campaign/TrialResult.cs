using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Campaign;

/// <param name="Trial">The trial.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="By">What ended it, in a few words; for an escape, what was seen.</param>
/// <param name="Time">
/// From the fault to the safe state, in simulated time. Null unless the trial's first fault took the output from on to off.
/// </param>
internal sealed record TrialResult(Trial Trial, Outcome Outcome, string By, TimeSpan? Time = null)
{
    /// <summary>Whether the rig jumped over any step.</summary>
    public bool Jumped { get; init; }

    /// <summary>Whether it ran on a chip with less memory than the board has.</summary>
    public bool CutDown { get; init; }

    /// <summary>On an application: whether every load was off when the trial ended.</summary>
    public bool? LoadsEndedOff { get; init; }

    /// <summary>On an application: what noticed the fault, even if a load stayed on. Null if nothing did.</summary>
    public string? NoticedBy { get; init; }

    /// <summary>The options that replay it. A fault of the world has none, and is only named.</summary>
    public string Replay => Trial.Fault is WorldFault ? $"{Trial.Kind}, at {Words.Of(Trial.Fault.At)}" : Options;

    private string Options => string.Join(' ', Trial.Faults.Select(fault => $"--fault {fault}"))
        + (Trial.Class.Kernel is not null ? $" --alone {Trial.Class.Name}"
            : Trial.Class.IsEveryBit ? " --every-bit"
            : CutDown && !Expectation.MayBeHarmless(Trial.Fault) ? " --cut-down" : "");

    /// <summary>With <c>--every-bit</c>: what was seen, if the trial escaped by the relay's pin alone.</summary>
    public string? PinEscape { get; init; }

    /// <summary>With <c>--every-bit</c>: what was seen, if it escaped by the load as well.</summary>
    public string? LoadEscape { get; init; }

    /// <summary>What the device reported, in words. Null if it reported nothing.</summary>
    public string? Explanation { get; init; }

    /// <summary>A trial that ended with the device's report.</summary>
    public static TrialResult Of(Trial trial, Fault report, TimeSpan? time) =>
        new(
            trial,
            Expectation.IsRightReport(trial.Fault, report) ? Outcome.Reported : Outcome.EndedSafe,
            $"{Words.Of(report.Module)}: {report.Reason}",
            time)
        {
            Explanation = FaultExplanation.Of(report),
        };
}
