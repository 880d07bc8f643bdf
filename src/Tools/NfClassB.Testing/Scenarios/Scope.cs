using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>The names that a scenario's steps can use: the bench's own, and those that the scenario has given so far.</summary>
internal sealed class Scope(TestBench bench)
{
    private static readonly string[] PinNames = [.. PinSources.AllPins.Select(pin => pin.ToString())];

    public TestBench Bench => bench;

    public Dictionary<string, Pin> Pins { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The register devices that have been attached.</summary>
    public HashSet<string> Devices { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>How many steps the repeats have come to.</summary>
    public int RepeatedSteps { get; set; }

    public bool IsName(string word) =>
        Pins.ContainsKey(word) || bench.Names.Any(entry => entry.Name.Equals(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>A name, a pin in any case, or a System.Device.Gpio number.</summary>
    public Pin PinOf(YamlField field) => PinOf(field, orDevice: false);

    /// <param name="orDevice">The word is no device's name, but may have been meant for one.</param>
    public Pin PinOf(YamlField field, bool orDevice)
    {
        if (Pins.TryGetValue(field.Word, out Pin named))
        {
            return named;
        }

        return field.Word.Length > 0 && field.Word.All(char.IsAsciiDigit)
            ? new(field.Integer(0, PinSources.PinCount - 1))
            : BoardFile.ParsePin(field.Word) ?? bench.Resolve(field.OneOf(
                [.. Pins.Keys, .. bench.Names.Select(entry => entry.Name), .. orDevice ? Devices : [], .. PinNames],
                orDevice ? "a pin or a device" : "a pin",
                $"Use a name from 'pins'{(orDevice ? " or from an attach step before this one" : "")}, or PA0 to PK15."));
    }
}
