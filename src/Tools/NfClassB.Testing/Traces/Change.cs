namespace NfClassB.Testing;

/// <summary>A signal takes a value, and holds it until its next change.</summary>
/// <param name="Signal">Its index in a list of signals.</param>
internal readonly record struct Change(int Signal, TimeSpan Time, double Value);
