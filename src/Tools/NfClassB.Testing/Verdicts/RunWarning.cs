namespace NfClassB.Testing;

/// <summary>Something about a run of firmware that its user should know, and that does not fail it.</summary>
internal sealed record RunWarning(TimeSpan Time, string Message);
