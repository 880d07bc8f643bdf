using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>The steps that break and repair a sensor, which is a pin or a device on a bus.</summary>
internal static class SensorSteps
{
    public static Action<TestBench> Unplug(Parameters p)
    {
        if (DeviceIn(p) is string device)
        {
            return p.Find("value") is YamlField value
                ? throw value.Error("a device on a bus has no voltage. Leave 'value' out.")
                : bench => bench.Unplug(bench.Device(device));
        }

        (Pin pin, double? volts) = (PinIn(p), p.Find("value") is null ? null : p.Volts());
        return bench => bench.Unplug(pin, volts);
    }

    public static Action<TestBench> ShortCircuit(Parameters p)
    {
        if (DeviceIn(p) is not null)
        {
            throw p.Error("takes a pin, since a shorted bus is not modelled. For a device, use 'unplug' or 'freeze'.");
        }

        (Pin pin, double volts) = (PinIn(p), p.Find("value") is null ? 0 : p.Volts());
        return bench => bench.ShortCircuit(pin, volts);
    }

    public static Action<TestBench> Freeze(Parameters p)
    {
        if (DeviceIn(p) is string device)
        {
            return bench => bench.Freeze(bench.Device(device));
        }

        Pin pin = PinIn(p);
        return bench => bench.Freeze(pin);
    }

    public static Action<TestBench> Restore(Parameters p)
    {
        if (DeviceIn(p) is string device)
        {
            return bench => bench.Restore(bench.Device(device));
        }

        Pin pin = PinIn(p);
        return bench => bench.Restore(pin);
    }

    /// <summary>A name that stands alone may be a pin's or a device's. Null if the step is about a pin.</summary>
    private static string? DeviceIn(Parameters p)
    {
        if (((string[])["sensor", "pin", "device"]).Count(key => p.Find(key) is not null) != 1)
        {
            throw p.Error("needs one pin or one device.");
        }

        if (p.Find("sensor") is not YamlField name || !p.Scope.Devices.TryGetValue(name.Word, out string? device))
        {
            return p.Find("device") is null ? null : p.Device();
        }

        return p.Scope.Pins.ContainsKey(name.Word)
            ? throw name.Error($"a pin and a device both have this name. Write {{ pin: {Words.Printable(device)} }} or {{ device: ... }}.")
            : device;
    }

    private static Pin PinIn(Parameters p) => p.Find("sensor") is YamlField name ? p.Scope.PinOf(name, orDevice: true) : p.Pin();
}
