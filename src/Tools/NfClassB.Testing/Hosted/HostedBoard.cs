using NfClassB.Images;
using NfClassB.Interop;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>A virtual board with the kernels in its flash, ready for device code on the thread that made it.</summary>
internal sealed class HostedBoard : IDisposable
{
    /// <param name="description">The board.</param>
    /// <param name="flash">What to program, the kernels included. The default is <see cref="StandInFirmware"/>, stamped.</param>
    /// <param name="kernels">The default is the shipped build.</param>
    /// <param name="starts">If not, the core stays held, so that a fault can still be there for the power-on test.</param>
    public HostedBoard(BoardDescription description, MemoryImage? flash = null, KernelImage? kernels = null, bool starts = true)
    {
        kernels ??= KernelImage.Shipped;
        Flash = flash ?? Stamper.Stamp(StandInFirmware.Create(description, kernels), description).Image;
        Device = DeviceBoard(description);
        Chip = new Stm32F4(description);
        Host = new KernelHost(Chip, kernels, starts);
        Chip.Flash.Load(Flash);
        Bind();
    }

    public Stm32F4 Chip { get; }

    public KernelHost Host { get; }

    /// <summary>The description that device code takes.</summary>
    public Board Device { get; }

    /// <summary>What was programmed.</summary>
    public MemoryImage Flash { get; }

    /// <summary>The device's form of a description: what <c>nfclassb board --csharp</c> writes as source.</summary>
    public static Board DeviceBoard(BoardDescription board)
    {
        static MemoryRange Range(MemoryRegion region) => new(region.Start, region.Size);
        MemoryRange[] Areas(FlashAreaKind kind) =>
            [.. board.FlashAreas.Where(area => area.Kind == kind).Select(area => Range(area.Region))];

        return new(
            board.Name, board.DeviceId, board.SystemClockHz, board.LseHz, Range(board.Flash), Areas(FlashAreaKind.Code),
            Areas(FlashAreaKind.Deployment).FirstOrDefault(), board.FaultStore is null ? null : Range(board.FaultStore),
            [.. board.Ram.Select(Range)], board.Leds[0].Number, board.Button.Number);
    }

    /// <summary>Makes this the board that the calling thread's device code reaches.</summary>
    public void Bind() => Hosting.Current = Host;

    public void Dispose() => Chip.Dispose();
}
