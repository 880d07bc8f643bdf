using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>Where Wokwi's scenarios differ from ours: theirs speak of a diagram's parts, and the bench has only the chip.</summary>
internal static class WokwiForms
{
    private const string Touch =
        "the bench has no touch screen. Use 'set-pin' for its interrupt line, and 'set-register' for its controller.";

    private static readonly Dictionary<string, string> Lacking = new(StringComparer.OrdinalIgnoreCase)
    {
        ["take-screenshot"] = "the bench has no display. In place of take-screenshot, use 'wait-register' or 'wait-serial' "
            + "for what the display is sent.",
        ["expect-chip-output"] = "the bench has no custom chips. In place of expect-chip-output, use 'attach-i2c' or 'attach-spi', "
            + "and then 'wait-register'.",
        ["touch"] = Touch,
        ["touch-press"] = Touch,
        ["touch-move"] = Touch,
        ["touch-release"] = Touch,
    };

    /// <summary>Refuses a step that only Wokwi has, and says what to write in its place.</summary>
    public static void RefuseLacking(YamlField key, YamlField? value)
    {
        if (key.Word.Equals("set-control", StringComparison.OrdinalIgnoreCase))
        {
            throw key.Error($"the bench has pins, and no parts with controls. In place of set-control, {InPlaceOfControl(value)}.");
        }

        if (Lacking.TryGetValue(key.Word, out string? remedy))
        {
            throw key.Error(remedy);
        }
    }

    /// <summary>The key that a step has, of ours and Wokwi's for the same thing.</summary>
    public static string KeyOf(Parameters p, string ours, string theirs) => p.Find(theirs) is not YamlField given ? ours
        : p.Find(ours) is null ? theirs
        : throw given.Error($"give '{ours}' or '{theirs}', and not both.");

    /// <summary>Beside a part's id, a number is that part's pin, as is any word that neither the chip nor the scenario has.</summary>
    public static Pin PinOf(Parameters p)
    {
        YamlField pin = p[KeyOf(p, "pin", "name")];
        if (p.Find("part-id") is not { IsEmpty: false } part)
        {
            return p.Scope.PinOf(pin);
        }

        string both = $"{part.Word}:{pin.Word}";
        return p.Scope.Pins.TryGetValue(both, out Pin named) ? named
            : p.Scope.IsName(pin.Word) || BoardFile.ParsePin(pin.Word) is not null ? p.Scope.PinOf(pin)
            : throw pin.Error(
                $"'{YamlField.Cut(pin.Word)}' is a pin of the part '{YamlField.Cut(part.Word)}', and the bench has only the chip. "
                + $"Name the chip's pin that it is wired to, as in 'pin: PB8', or add '\"{YamlField.Cut(both)}\": PB8' under 'pins'.");
    }

    private static string InPlaceOfControl(YamlField? value)
    {
        IEnumerable<(YamlField Key, YamlField Value)> pairs = value is { IsMapping: true } ? value.Pairs : [];
        return pairs.Any(pair => pair.Key.Word is "control" or "name" && pair.Value.ToString() == "pressed")
            ? "use 'press' or 'set-pin' on the chip's pin that the button is wired to, as in 'press: { pin: PC13, for: 200ms }'"
            : "use 'set-voltage' for an analog sensor, 'attach-i2c' and 'set-register' for one on a bus, or 'set-pin' for a switch";
    }
}
