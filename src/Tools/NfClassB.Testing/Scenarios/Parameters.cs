using System.Text;
using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>The parameters of one step, checked against the bench that will run it.</summary>
internal sealed class Parameters
{
    private static readonly string[] Lows = ["0", "low", "false", "off"], Highs = ["1", "high", "true", "on"];

    private readonly Dictionary<string, YamlField> _given = [];
    private readonly YamlField _owner;
    private readonly string _name;

    /// <param name="owner">Where an error about a missing parameter points.</param>
    /// <param name="name">What such an error calls it.</param>
    /// <param name="value">A mapping, or else the value of the first of the keys.</param>
    public Parameters(YamlField owner, string name, YamlField? value, string[] keys)
    {
        (_owner, _name) = (owner, name);
        if (value is { IsMapping: false, IsEmpty: false })
        {
            _given[keys[0]] = value;
            return;
        }

        foreach ((YamlField key, YamlField field) in value?.Pairs ?? [])
        {
            if (!_given.TryAdd(key.OneOf(keys, $"a key of {name}"), field))
            {
                throw key.Error($"{name} has {field.Name} twice.");
            }
        }
    }

    /// <summary>What the scenario has named so far.</summary>
    public required Scope Scope { get; init; }

    public YamlField this[string key] => Find(key) ?? throw Error($"needs '{key}'.");

    public InputException Error(string message) => _owner.Error($"{_name} {message}");

    public YamlField? Find(string key) => _given.GetValueOrDefault(key);

    public Pin Pin(string key = "pin") => Scope.PinOf(this[key]);

    /// <summary>A pin that an ADC reaches, or a supply.</summary>
    public PinName AnalogPin(string key = "pin")
    {
        if (Scope.Bench.SupplyNamed(this[key].Word) is not null)
        {
            return this[key].Word;
        }

        Pin[] analog = [.. Scope.Bench.AnalogInputs.Select(input => input.Pin).OfType<Pin>()];
        return analog.Contains(Pin(key))
            ? Pin(key)
            : throw this[key].Error($"{Pin(key)} is not an analog input. Use VDD, VDDA, VBAT, {string.Join(", ", analog)}.");
    }

    public bool Level(string key = "value") =>
        Highs.Contains(this[key].OneOf([.. Lows, .. Highs], "a level", "Use 0 or 1, or low or high."));

    public bool? OptionalLevel() => Find("value") is null ? null : Level();

    /// <summary>Null for <c>float</c>.</summary>
    public bool? Drive() =>
        this["value"].OneOf([.. Lows, .. Highs, "float"], "a level", "Use 0 or 1, low or high, or float.") == "float" ? null : Level();

    public bool Flag(string key) => Find(key)?.OneOf(["true", "false", "yes", "no"], "true or false") is "true" or "yes";

    public TimeSpan Time(string key) => TimeSpan.FromTicks((long)Math.Round(TimeSpan.TicksPerSecond * this[key].Quantity(
        0, 86_400, "a time with its unit, such as 500ms or 2.5s, up to 24h",
        ("ns", 1e-9), ("us", 1e-6), ("µs", 1e-6), ("μs", 1e-6), ("ms", 1e-3), ("s", 1), ("sec", 1), ("min", 60), ("h", 3600))));

    public TimeSpan? OptionalTime(string key) => Find(key) is null ? null : Time(key);

    public TimeSpan TimeAboveZero(string key, string example) =>
        Time(key) > TimeSpan.Zero ? Time(key) : throw this[key].Expected($"a time above zero, such as {example}");

    public double Volts(string key = "value") =>
        this[key].Quantity(
            -1, 6, "a voltage at the chip's pin, from -1V to 6V, such as 1.65V or 500mV", ("", 1), ("V", 1), ("mV", 1e-3));

    public double Celsius(string key = "value") =>
        this[key].Quantity(-273, 1000, "a temperature in °C, such as 95 or 60.5", ("", 1), ("C", 1), ("°C", 1), ("ºC", 1));

    public double Hertz(double least, double most) =>
        this["frequency"].Quantity(
            least, most, FormattableString.Invariant($"a frequency from {least}Hz to {most / 1000}kHz, such as 100Hz"),
            ("", 1), ("Hz", 1), ("kHz", 1e3));

    /// <param name="margin">How far it must be from 0 and from 1.</param>
    public double Duty(double margin) =>
        this["duty"].Quantity(
            margin, 1 - margin, $"a part of the period, such as 25% or 0.25{(margin > 0 ? ", that is neither none nor all of it" : "")}",
            ("", 1), ("%", 0.01));

    public (double? Duty, double? Hertz) Pwm() =>
        (Find("duty") is null ? null : Duty(margin: 0), Find("frequency") is null ? null : Hertz(0.001, 1e8));

    public byte Byte(string key) => (byte)this[key].Integer(0, 255);

    public string Device() =>
        this["device"].OneOf(Scope.Devices, "a device", "Use the name from an attach-i2c or attach-spi step before this one.");

    public string? Port() => Find("port")?.OneOf([.. Scope.Bench.Lines.Select(line => line.Uart.Name)], "a serial port");

    /// <summary>Text as UTF-8, or a list of bytes.</summary>
    public byte[] Bytes()
    {
        YamlField field = this["text"];
        byte[] bytes = field.IsList ? [.. field.Items.Select(item => (byte)item.Integer(0, 255))] : Encoding.UTF8.GetBytes(field.Text);
        return bytes.Length > 0 ? bytes : throw field.Error($"{_name} needs some text, or a list of bytes.");
    }

    public FaultReason? Reason() => Find("reason") is not YamlField field ? null
        : Number.TryParse(field.Word, out uint code) ? (FaultReason)code
        : Enum.Parse<FaultReason>(field.OneOf(Enum.GetNames<FaultReason>(), "a reason", "Use a name from FaultReason, or a number."));

    /// <summary>The name of an application's own fault, which may stand in place of the module. Null if the word is no such name.</summary>
    public string? FaultName() => this["module"].Word is [>= 'A' and <= 'Z', ..] word
        && word.All(char.IsAsciiLetterOrDigit) && !Words.ModuleNames.Contains(word, StringComparer.OrdinalIgnoreCase)
        ? word
        : null;

    /// <summary>The name that the device prints for the module.</summary>
    public string Module() => this["module"].OneOf(
        Words.ModuleNames,
        "a module",
        $"Use {string.Join(", ", Words.ModuleNames.Where(name => !name.StartsWith("user", StringComparison.Ordinal)))}, "
        + "or user0 to user63.");

    public FaultSpec Fault()
    {
        YamlField field = this["fault"];
        try
        {
            FaultSpec fault = FaultSpec.Parse(Words.Printable(field.Word), Scope.Bench.Chip.Description);
            HostedFault.RefuseForFirmware(Scope.Bench is { Host: null, ApplicationRun: null } ? [fault] : []);
            return fault.At == TimeSpan.Zero
                ? fault
                : throw new InputException("A scenario's fault strikes when its step is reached. Put a delay before it, in place of '@'.");
        }
        catch (InputException problem)
        {
            throw field.Error(MisspellingIn(field.Word) + problem.Message);
        }
    }

    /// <summary>A fault's first and last fields are mostly fixed words, and the others numbers.</summary>
    private static string MisspellingIn(string fault)
    {
        string[] words = [.. FaultForms.All.SelectMany(form => form.Split(':', '|')).Where(word => char.IsAsciiLetterLower(word[0]))];
        string[] fields = fault.Split('@')[0].Split(':');
        string? typed = new[] { fields[0], fields[^1] }.FirstOrDefault(field => field is [>= 'a' and <= 'z', ..] && !words.Contains(field));
        return typed is not null && YamlField.Nearest(words, typed) is string nearest ? $"Did you mean '{nearest}'? " : "";
    }
}
