using static System.FormattableString;

namespace NfClassB.Testing;

/// <summary>What an expectation wants of a voltage or a temperature. The limits are inside the range, and one may be missing.</summary>
internal readonly record struct ValueRange(double? Above, double? Below)
{
    public static string Text(double value, string unit) => Invariant($"{value:0.####} {unit}");

    public bool Holds(double value) => !(value < Above || value > Below);

    /// <summary>It in words, to follow "be".</summary>
    public string Text(string unit) => (Above, Below) switch
    {
        (double least, double most) => $"between {Text(least, unit)} and {Text(most, unit)}",
        (double least, null) => $"above {Text(least, unit)}",
        _ => $"below {Text(Below!.Value, unit)}",
    };
}
