using System.Text.RegularExpressions;

namespace NfClassB.Testing;

/// <summary>The escape sequences that a device's logger puts into its lines for a terminal (ECMA-48).</summary>
internal static partial class TerminalCodes
{
    /// <summary>Without the sequences that only colour the text, or erase what is beside it.</summary>
    public static string WithoutColours(string text) => Colour().Replace(text, "");

    /// <summary>Without any control sequence, such as one that clears the screen.</summary>
    public static string WithoutAny(string text) => ControlSequence().Replace(text, "");

    [GeneratedRegex(@"\x1B(\[[0-9;:]*[mK]|\(B)")]
    private static partial Regex Colour();

    [GeneratedRegex(@"\x1B(\[[0-?]*[ -/]*[@-~]|\(B|c)")]
    private static partial Regex ControlSequence();
}
