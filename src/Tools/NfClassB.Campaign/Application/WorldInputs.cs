using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>What the world gives the appliance in a healthy run, and so what can break outside the chip.</summary>
internal sealed class WorldInputs(TestBench bench, IEnumerable<string> ports)
{
    public IReadOnlyList<Pin> Voltages { get; } = [.. VoltagesOf(bench)];

    public IReadOnlyList<Pin> Pulses { get; } = [.. bench.PulsingPins];

    /// <summary>Switches, buttons and the contacts that follow a relay.</summary>
    public IReadOnlyList<Pin> Levels { get; } =
        [.. bench.SensorPins.Union(bench.WireEnds).Except(VoltagesOf(bench)).Except(bench.PulsingPins)];

    /// <summary>The serial ports to which it sends.</summary>
    public IReadOnlyList<string> Ports { get; } = [.. ports.Order(StringComparer.Ordinal)];

    /// <summary>Each device on a bus, and whether it has registers that could freeze.</summary>
    public IReadOnlyList<(string Name, bool HasRegisters)> Devices { get; } =
        [.. bench.BusDevices.Select(entry => (entry.Name, entry.Device is VirtualBoard.Peripherals.RegisterDevice))];

    private static IEnumerable<Pin> VoltagesOf(TestBench bench) =>
        bench.AnalogInputs.Where(input => input.IsSet).Select(input => input.Pin).OfType<Pin>();
}
