using System.Globalization;
using System.Text.RegularExpressions;
using Fastenshtein;
using NfClassB.Images;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace NfClassB.Testing;

/// <summary>A value in a scenario. It knows its name and its line, so that every error can give them.</summary>
internal sealed partial class YamlField(string path, string name, YamlNode node)
{
    private const int LongestQuote = 60;

    public string Name => name;

    public int Line => (int)node.Start.Line;

    public bool IsEmpty =>
        node is YamlScalarNode { Value: null or "" or "~" or "null", Style: not (ScalarStyle.SingleQuoted or ScalarStyle.DoubleQuoted) };

    public bool IsMapping => node is YamlMappingNode;

    public bool IsList => node is YamlSequenceNode;

    /// <summary>The text exactly as it was written.</summary>
    public string Text =>
        node is YamlScalarNode scalar && !IsEmpty ? scalar.Value! : throw Error($"{name} needs {(IsEmpty ? "a" : "a single")} value.");

    public IEnumerable<YamlField> Items =>
        (node as YamlSequenceNode ?? throw Error($"{name} must be a list, with '- ' before each item."))
            .Select(item => new YamlField(path, name, item));

    public IEnumerable<(YamlField Key, YamlField Value)> Pairs => IsEmpty ? [] :
        (node as YamlMappingNode ?? throw Error($"{name} must be written as key: value, with a space after the colon.")).Select(pair =>
        {
            var key = new YamlField(path, "a key", pair.Key);
            return (key, new YamlField(path, $"'{Cut(key.Word)}'", pair.Value));
        });

    /// <summary>The text as a name: without the space around it.</summary>
    public string Word => Text.Trim();

    /// <summary>Null if none is near: more than two letters, and more than a third of them, would have to change.</summary>
    public static string? Nearest(IEnumerable<string> words, string typed)
    {
        string guess = Cut(typed).ToUpperInvariant();
        int Distance(string word) => Levenshtein.Distance(guess, word.ToUpperInvariant());

        return words.Where(word => Distance(word) <= Math.Max(2, Math.Max(guess.Length, word.Length) / 3))
            .MinBy(word => (Distance(word), -guess.Intersect(word.ToUpperInvariant()).Count()));
    }

    /// <summary>A user's text, as short and as harmless as a message needs it.</summary>
    public static string Cut(string text) => Shorten(text, LongestQuote);

    public InputException Error(string message) => ErrorAt(Line, message);

    public InputException ErrorAt(int line, string message) => new($"{path}, line {line}: {message}");

    public InputException Expected(string what) => Error($"{name} is '{Cut(Word)}', and must be {what}.");

    /// <summary>The valid word that this is, in any case. The error names the nearest.</summary>
    /// <param name="kind">What the words are, such as "a step".</param>
    /// <param name="listed">How the error sums them up, if not by listing them all.</param>
    public string OneOf(IReadOnlyCollection<string> words, string kind, string? listed = null)
    {
        if (words.FirstOrDefault(word => word.Equals(Word, StringComparison.OrdinalIgnoreCase)) is string known)
        {
            return known;
        }

        string typed = Cut(Word), guess = typed.Split(':')[0];
        string? nearest = Nearest(words, guess);
        string hint = nearest is null ? ""
            : guess.Length < typed.Length && nearest.Equals(guess, StringComparison.OrdinalIgnoreCase) ? $" Put a space after '{nearest}:'."
            : $" Did you mean '{Cut(nearest)}'?";
        throw Error($"'{typed}' is not {kind}.{hint} {listed ?? $"Use {string.Join(", ", words.Select(Cut))}."}");
    }

    /// <summary>A number with one of some units, in the unit whose factor is 1. The unit "" makes a bare number valid.</summary>
    public double Quantity(double least, double most, string what, params (string Unit, double Factor)[] units)
    {
        Match match = NumberAndUnit().Match(Word.Replace('\u2212', '-'));
        (string? unit, double factor) =
            Array.Find(units, unit => unit.Unit.Equals(match.Groups["unit"].Value, StringComparison.OrdinalIgnoreCase));
        double number = match.Success ? double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) : double.NaN;
        bool needsNoUnit = number == 0 && match.Groups["unit"].Length == 0;
        return (unit is not null || needsNoUnit) && number * factor >= least && number * factor <= most
            ? number * factor
            : throw Expected(what);
    }

    public int Integer(int least, int most) =>
        Number.TryParse(Word, out uint value) && value >= least && value <= most
            ? (int)value
            : throw Expected($"a whole number from {least} to {most}, in decimal or after 0x");

    /// <summary>The value on one line, as messages quote a step.</summary>
    public override string ToString() => Shorten(Flow(node), 4 * LongestQuote);

    private static string Flow(YamlNode node) => node switch
    {
        YamlMappingNode mapping => $"{{ {string.Join(", ", mapping.Select(pair => $"{Flow(pair.Key)}: {Flow(pair.Value)}"))} }}",
        YamlSequenceNode list => $"[{string.Join(", ", list.Select(Flow))}]",
        _ => ((YamlScalarNode)node).Value ?? "",
    };

    private static string Shorten(string text, int length) =>
        Words.Printable(text.Length > length ? string.Concat(text.EnumerateRunes().Take(length)) + "..." : text);

    [GeneratedRegex(@"^(?<number>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)\s*(?<unit>\S*)$", RegexOptions.NonBacktracking)]
    private static partial Regex NumberAndUnit();
}
