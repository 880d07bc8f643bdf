namespace NfClassB.ChipTests;

/// <summary>What a test found. Each public method of a class of facts returns one.</summary>
public sealed class Finding
{
    public Finding(bool holds, string measured)
        : this(holds ? "passed" : "failed", measured)
    {
    }

    private Finding(string outcome, string measured)
    {
        Outcome = outcome;
        Measured = measured;
    }

    /// <summary>The unit-test launcher's word: passed, failed or skipped.</summary>
    public string Outcome { get; }

    public string Measured { get; }

    public static Finding Skipped(string reason) => new("skipped", reason);

    internal static string Hex(uint value) => "0x" + value.ToString("X8");
}
