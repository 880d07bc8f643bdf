using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>One experiment.</summary>
/// <param name="Class">Its row in the results.</param>
/// <param name="Kind">Its group within that row.</param>
/// <param name="Faults">
/// The fault. One in the library's own state or calls may do no harm, so a real fault follows it, which must still be caught.
/// </param>
internal sealed record Trial(FaultClass Class, string Kind, IReadOnlyList<FaultSpec> Faults)
{
    public FaultSpec Fault => Faults[0];

    /// <summary>False if the rig may jump over the steps that do not test the fault's addresses.</summary>
    public bool RunsEveryStep { get; init; }

    /// <summary>The options that replay it.</summary>
    public string Replay => string.Join(' ', Faults.Select(fault => $"--fault {fault}"));
}
