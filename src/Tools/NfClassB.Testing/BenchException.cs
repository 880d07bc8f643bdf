namespace NfClassB.Testing;

/// <summary>An expectation did not hold, or the appliance's code threw. Every test framework shows it as a failed test.</summary>
public sealed class BenchException(string message, Exception? cause = null) : Exception(message, cause);
