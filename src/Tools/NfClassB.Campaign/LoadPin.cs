using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>The pin of a load that must be off in the safe state.</summary>
internal readonly record struct LoadPin(Pin Pin, bool ActiveLow)
{
    /// <summary>Reads <c>PB8</c>, or <c>PB8:low</c> for a load that is on while its pin is low.</summary>
    /// <exception cref="InputException">The text is neither.</exception>
    public static LoadPin Parse(string text) => text.Split(':') switch
    {
        [string name] when BoardFile.ParsePin(name) is Pin pin => new(pin, false),
        [string name, string level] when BoardFile.ParsePin(name) is Pin pin && level.ToUpperInvariant() is "LOW" or "HIGH" =>
            new(pin, level.Equals("low", StringComparison.OrdinalIgnoreCase)),
        _ => throw new InputException(
            $"--output: '{text}' is not a pin from PA0 to PK15. For a load that is on while its pin is low, write it like PB8:low."),
    };

    /// <exception cref="InputException">A text is no load, or a pin is given with both levels.</exception>
    public static LoadPin[] ParseAll(IEnumerable<string> texts)
    {
        LoadPin[] loads = [.. texts.Select(Parse).Distinct()];
        return loads.CountBy(load => load.Pin).FirstOrDefault(pin => pin.Value > 1) is { Value: > 1 } twice
            ? throw new InputException($"--output: {twice.Key} is given as on when high, and as on when low.")
            : loads;
    }

    /// <summary>Those that the guard on a bench has, other than its pulsed enable.</summary>
    public static LoadPin[] SafeOutputsOf(TestBench bench) =>
    [
        .. bench.Outputs.SafePins.Where(pin => pin != bench.Outputs.PulsedPin)
            .Select(pin => new LoadPin(pin, bench.Outputs.IsSafeWhenHigh(pin))),
    ];

    public override string ToString() => ActiveLow ? $"{Pin}:low" : Pin.ToString();
}
