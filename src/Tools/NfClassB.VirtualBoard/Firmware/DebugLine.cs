namespace NfClassB.VirtualBoard;

/// <summary>A line of the firmware's debug output, and when it ended. Empty lines are left out.</summary>
public sealed record DebugLine(TimeSpan Time, string Text);
