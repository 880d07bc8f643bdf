namespace NfClassB.Cli;

internal static class ExitCode
{
    public const int Ok = 0;

    /// <summary>The command ran and found a fault or a mismatch.</summary>
    public const int Fault = 1;

    /// <summary>An argument, an input or an output cannot be used.</summary>
    public const int BadInput = 2;

    /// <summary>The tool itself failed, which says nothing about the firmware.</summary>
    public const int ToolFailed = 3;
}
