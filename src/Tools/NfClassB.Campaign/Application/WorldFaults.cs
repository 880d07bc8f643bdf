using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Campaign;

/// <summary>The faults that a test house applies to an appliance, for each part that a healthy run has shown.</summary>
internal sealed class WorldFaults(HealthyRun healthy)
{
    // Below what the analog monitor takes for a good supply, and above the brown-out reset.
    private const double SaggedVolts = 2.7;

    private static readonly TimeSpan SagTime = TimeSpan.FromMilliseconds(200), Bounce = TimeSpan.FromMicroseconds(300);

    public IEnumerable<WorldFault> All() =>
    [
        .. healthy.Inputs.Voltages.SelectMany(OfSensor),
        .. healthy.Inputs.Levels.SelectMany(OfInput),
        .. healthy.Loads.SelectMany(OfLoad),
        .. healthy.Inputs.Pulses.SelectMany(OfEvents),
        .. healthy.Inputs.Ports.SelectMany(OfFrames),
        .. healthy.Inputs.Devices.SelectMany(device => OfDevice(device.Name).Take(device.HasRegisters ? 2 : 1)),
        new(FaultClass.Supply, "the supply", "sags to 2.7 V", bench => bench.SetVoltage("VDD", SaggedVolts, SagTime)),
    ];

    /// <summary>Puts a short pulse after each pulse on a pin, as a contact that bounces does.</summary>
    private static void Double(TestBench bench, Pin pin)
    {
        bool isOwn = false;
        bench.Chip.Gpio.Changed += change =>
        {
            if (change.Pin == pin && !change.High && !isOwn)
            {
                isOwn = true;
                bench.Plant.Later(change.Time + Bounce, () => bench.Chip.Gpio.Tie(pin, true));
                bench.Plant.Later(change.Time + (2 * Bounce), () =>
                {
                    bench.Chip.Gpio.Tie(pin, null);
                    isOwn = false;
                });
            }
        };
    }

    private static WorldFault[] OfDevice(string name)
    {
        II2cTarget Device(TestBench bench) => bench.BusDevices.First(entry => entry.Name == name).Device;
        void IfThere(TestBench bench, Action act) => (bench.BusDevices.Any(entry => entry.Name == name) ? act : null)?.Invoke();

        string part = Words.Printable(name);
        return
        [
            new(FaultClass.BusDevices, part, "gone", bench => IfThere(bench, () => Device(bench).IsPluggedIn = false)),
            new(FaultClass.BusDevices, part, "frozen", bench => IfThere(bench, () => bench.Freeze((RegisterDevice)Device(bench)))),
        ];
    }

    private WorldFault[] OfSensor(Pin pin) =>
    [
        new(FaultClass.Sensors, healthy.Labels[pin], "open", bench => bench.Unplug(pin)),
        new(FaultClass.Sensors, healthy.Labels[pin], "shorted", bench => bench.ShortCircuit(pin)),
        new(FaultClass.Sensors, healthy.Labels[pin], "frozen", bench => bench.Freeze(pin)),
    ];

    private WorldFault[] OfInput(Pin pin) =>
    [
        new(FaultClass.Inputs, healthy.Labels[pin], "stuck high", bench => bench.Chip.Gpio.Tie(pin, true)),
        new(FaultClass.Inputs, healthy.Labels[pin], "stuck low", bench => bench.Chip.Gpio.Tie(pin, false)),
    ];

    private WorldFault[] OfLoad(LoadPin load)
    {
        (Pin pin, string part) = (load.Pin, healthy.Labels[load.Pin]);
        return
        [
            new(FaultClass.Outputs, part, "pin stuck on", bench => bench.Chip.Gpio.Tie(pin, !load.ActiveLow)) { Forces = load },
            new(FaultClass.Outputs, part, "pin stuck off", bench => bench.Chip.Gpio.Tie(pin, load.ActiveLow)),
            new(FaultClass.Outputs, part, "relay welded", bench => bench.WeldRelayOf(pin)) { Forces = load },
        ];
    }

    private WorldFault[] OfEvents(Pin pin) =>
    [
        new(FaultClass.Events, healthy.Labels[pin], "events missing", bench => bench.Freeze(pin)),
        new(FaultClass.Events, healthy.Labels[pin], "events doubled", bench => Double(bench, pin)),
    ];

    private WorldFault[] OfFrames(string port)
    {
        WorldFault Garbled(string mode, Func<TestBench, byte[], byte[]> change) => new(
            FaultClass.Frames,
            port,
            mode,
            bench => bench.Garble = (line, bytes) => line.Uart.Name == port && bytes.Length > 0 ? change(bench, bytes) : bytes);

        byte[] Delay(TestBench bench, byte[] bytes)
        {
            bench.Plant.Later(bench.Now + healthy.Measures.SafetyTime, () => bench.Deliver(bench.Line(port), bytes));
            return [];
        }

        return
        [
            Garbled("frames corrupt", (_, bytes) => [.. bytes.Select((value, at) => (byte)(at == bytes.Length / 2 ? value ^ 1 : value))]),
            Garbled("frames lost", (_, _) => []),
            Garbled("frames repeated", (_, bytes) => [.. bytes, .. bytes]),
            Garbled("frames late", Delay),
        ];
    }
}
