using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>Finds the process safety time that a board's memories need.</summary>
internal static class SafetyTime
{
    private const int LongestMs = 600_000;

    // A pass is planned for half the safety time, and the steps between its parts add to it.
    private const double Margin = 2.5;

    /// <summary>Times one hosted start-up test with the longest safety time. Null if even that does not pass.</summary>
    public static TimeSpan? NeededBy(BoardDescription board)
    {
        using var hosted = new HostedBoard(board);
        var supervisor = new Supervisor(hosted.Device, LongestMs, (_, _) => { });
        return supervisor.Start() ? TimeSpan.FromSeconds(Math.Ceiling(Margin * supervisor.PassMicroseconds / 1e6)) : null;
    }
}
