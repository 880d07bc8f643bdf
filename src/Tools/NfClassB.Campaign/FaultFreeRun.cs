namespace NfClassB.Campaign;

/// <param name="Steps">The calls of a test kernel. Null for firmware, where they cannot be seen.</param>
/// <param name="Duration">In simulated time.</param>
/// <param name="RamUnchanged">Null for firmware, which changes its RAM itself.</param>
/// <param name="Alarms">Whatever went wrong, changed RAM included.</param>
internal sealed record FaultFreeRun(long? Steps, TimeSpan Duration, bool? RamUnchanged, IReadOnlyList<string> Alarms);
