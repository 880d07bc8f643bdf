namespace NfClassB.Images;

/// <summary>Bad input from the user. The message names the file or address, the cause and what to do next.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
