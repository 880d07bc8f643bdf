namespace NfClassB.Images;

/// <summary>A board, as its <c>board.json</c> describes it.</summary>
/// <param name="DeviceId">DBGMCU.IDCODE's DEV_ID field.</param>
/// <param name="LseHz">The 32 kHz crystal's frequency, or 0 where none is fitted.</param>
/// <param name="Ram">The RAM that the self-tests cover, internal or external.</param>
/// <param name="DebugUart">The USART that carries the wire protocol, such as <c>USART3</c>, or <c>USB</c>.</param>
public sealed record BoardDescription(
    string Name,
    uint DeviceId,
    uint SystemClockHz,
    uint LseHz,
    MemoryRegion Flash,
    IReadOnlyList<FlashArea> FlashAreas,
    IReadOnlyList<MemoryRegion> Ram,
    IReadOnlyList<Pin> Leds,
    Pin Button,
    string DebugUart)
{
    internal const string Usb = "USB";

    /// <summary>The wire protocol runs over USB, and so over no USART.</summary>
    public bool DebugsOverUsb => DebugUart == Usb;

    /// <summary>The main crystal's frequency, 0 where none is fitted, or null if the file does not say.</summary>
    public uint? HseHz { get; init; }

    /// <summary>The backup SRAM that the file lists. It is not part of <see cref="Ram"/>, because it is never tested.</summary>
    public IReadOnlyList<MemoryRegion> BackupRam { get; init; } = [];

    /// <summary>The two sectors that a fault policy writes to, or null. They may lie inside the deployment area.</summary>
    public MemoryRegion? FaultStore { get; init; }
}

public sealed record MemoryRegion(string Name, uint Start, uint Size)
{
    /// <summary>The last address inside the region.</summary>
    public uint End => Start + Size - 1;

    public AddressRange Range => new(Start, End);

    public bool Contains(uint address) => address - Start < Size;
}

public sealed record FlashArea(MemoryRegion Region, FlashAreaKind Kind);

public enum FlashAreaKind
{
    /// <summary>Native code: stamped and tested.</summary>
    Code,

    /// <summary>Rewritten at run time: never stamped or tested.</summary>
    Reserved,

    /// <summary>Deployed assemblies: stamped and tested.</summary>
    Deployment,
}

/// <summary>A GPIO pin, numbered as nanoFramework does: 16 to a port, from PA0.</summary>
public readonly record struct Pin(int Number)
{
    public int Port => Number / 16;

    public int Bit => Number % 16;

    public override string ToString() => $"P{(char)('A' + Port)}{Bit}";
}
