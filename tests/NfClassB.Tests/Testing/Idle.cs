using NfClassB.Testing;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Testing;

/// <summary>Firmware that only sleeps, so that simulated time costs no more than what the world does in it.</summary>
internal static class Idle
{
    public static string Image => BareImage.Build("asleep.c");

    public static TestBench Bench() => TestBench.Firmware(Image);
}
