using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>The steps that model what the appliance controls, and that check what becomes of it.</summary>
internal static class PlantSteps
{
    private const string ChipSensor = "chip-temperature";

    public static Action<TestBench> Lag(Parameters p)
    {
        if (p.Find("device") is not null)
        {
            return p.Find("to") is YamlField to ? throw to.Error("give 'to' or 'device', and not both.") : LagToRegister(p);
        }

        if ((p.Find("register") ?? p.Find("format")) is YamlField stray)
        {
            throw stray.Error($"{stray.Name} needs a 'device'.");
        }

        if (p["to"].Word.Equals(ChipSensor, StringComparison.OrdinalIgnoreCase))
        {
            Lag heating = LagOf(p, p.Celsius);
            return bench => bench.AddLag(heating, bench.ChipTemperature);
        }

        (PinName pin, Lag lag) = (p.AnalogPin("to"), LagOf(p, p.Volts));
        return bench => bench.AddLag(lag, bench.VoltageAt(pin));
    }

    public static Action<TestBench> Motor(Parameters p)
    {
        (Pin to, Lag lag) = (p.Pin("to"), LagOf(p, p.Hertz(PinSources.LowestHz, PinSources.HighestHz), off: 0));
        return to == lag.From || lag.Through.Contains(to)
            ? throw p["to"].Error($"{to} cannot both switch the motor and carry its pulses.")
            : bench => bench.AddMotor(lag, to);
    }

    public static Action<TestBench> WaitVoltage(Parameters p)
    {
        (PinName pin, ValueRange range, TimeSpan? timeout) = (p.AnalogPin(), RangeOf(p), p.OptionalTime("timeout"));
        return bench => bench.WaitValue(bench.VoltageAt(pin), range, timeout);
    }

    public static Action<TestBench> ExpectVoltage(Parameters p)
    {
        (PinName pin, ValueRange range, TimeSpan duration) = (p.AnalogPin(), RangeOf(p), p.OptionalTime("for") ?? default);
        return bench => bench.ExpectValue(bench.VoltageAt(pin), range, duration);
    }

    private static Action<TestBench> LagToRegister(Parameters p)
    {
        string? name = p.Find("format")?.OneOf([.. RegisterFormat.All.Select(known => known.Name)], "a format");
        RegisterFormat format = RegisterFormat.All.First(known => name is null || known.Name == name);
        (string device, byte first) = (p.Device(), (byte)p["register"].Integer(0, 256 - format.Bytes));
        string fits = FormattableString.Invariant($"a number from {format.Least} to {format.Most}, to fit the format {format.Name}");
        Lag lag = LagOf(p, key => Number.TryParse(p[key].Word, out uint whole) && whole <= format.Most
            ? whole
            : p[key].Quantity(format.Least, format.Most, fits, ("", 1)));
        return bench => bench.AddLag(lag, bench.RegisterValueAt(device, first, format));
    }

    private static Lag LagOf(Parameters p, Func<string, double> value) =>
        LagOf(p, value("on"), p.Find("off") is null ? null : value("off"));

    private static Lag LagOf(Parameters p, double on, double? off)
    {
        IEnumerable<YamlField> through = p.Find("through") is not YamlField given ? [] : given.IsList ? given.Items : [given];
        Pin[] series = [.. through.Select(p.Scope.PinOf).Distinct()];
        bool activeLow = p.Find("active") is not null && !p.Level("active");
        return series.Contains(p.Pin("from"))
            ? throw p["through"].Error($"{p.Pin("from")} cannot be in series with itself.")
            : new(p.Pin("from"), activeLow, series, on, off, p.TimeAboveZero("time-constant", "30s"));
    }

    private static ValueRange RangeOf(Parameters p)
    {
        var range = new ValueRange(p.Find("above") is null ? null : p.Volts("above"), p.Find("below") is null ? null : p.Volts("below"));
        return range is (null, null) ? throw p.Error("needs 'above', 'below' or both.")
            : range.Above > range.Below ? throw p["below"].Expected("no less than 'above'")
            : range;
    }
}
