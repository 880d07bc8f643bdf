using NfClassB.VirtualBoard;

namespace NfClassB.Interop;

/// <summary>Says which virtual board <see cref="Native"/> reaches.</summary>
public static class Hosting
{
    private static readonly AsyncLocal<KernelHost?> Bound = new();

    /// <summary>Holds for this thread, and for the threads and tasks that it starts from now on.</summary>
    public static KernelHost Current
    {
        get => Bound.Value ?? throw new InvalidOperationException("Device code needs a virtual board. Set Hosting.Current first.");
        set => Bound.Value = value;
    }
}
