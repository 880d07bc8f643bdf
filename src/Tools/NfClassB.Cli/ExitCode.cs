namespace NfClassB.Cli;

internal static class ExitCode
{
    public const int Ok = 0;

    /// <summary>The command ran and found a fault or a mismatch.</summary>
    public const int Fault = 1;

    public const int BadInput = 2;
}
