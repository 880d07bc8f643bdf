using System.Globalization;

namespace NfClassB.Images;

/// <summary>Names addresses by the functions and variables of some ELF files.</summary>
internal sealed class SymbolMap(IEnumerable<(string Name, ElfSymbol Symbol)> symbols)
{
    private const int LongestName = 200;

    // Where symbols overlap the smallest is meant. A function that assembly code has given no size names its first instruction only.
    private readonly (string Name, ElfSymbol Symbol)[] _symbols =
        [.. symbols.Where(entry => entry.Symbol.Size > 0 || entry.Symbol.IsFunction).OrderBy(entry => entry.Symbol.Size)];

    /// <summary>Such as <c>main+0x1C</c>, or null. It is text from a user's file, and may hold any character.</summary>
    public string? NameOf(uint address)
    {
        (string? name, ElfSymbol symbol) = Array.Find(_symbols, entry => address - entry.Symbol.Address < Math.Max(entry.Symbol.Size, 1));
        if (name is null)
        {
            return null;
        }

        name = CppName(name) ?? name;
        name = name.Length > LongestName ? $"{string.Concat(name.EnumerateRunes().Take(LongestName))}..." : name;
        return address == symbol.Address ? name : $"{name}+0x{address - symbol.Address:X}";
    }

    /// <summary>
    /// The plain names of the Itanium C++ ABI, without the parameters: <c>_ZN6Heater4StepEv</c> is <c>Heater::Step</c>. Null for any other.
    /// </summary>
    private static string? CppName(string mangled)
    {
        if (!mangled.StartsWith("_Z", StringComparison.Ordinal))
        {
            return null;
        }

        bool isNested = mangled.StartsWith("_ZN", StringComparison.Ordinal);
        ReadOnlySpan<char> rest = mangled.AsSpan(isNested ? 3 : 2).TrimStart("KL");
        List<string> parts = [];
        while ((isNested || parts.Count == 0)
            && rest.IndexOfAnyExceptInRange('0', '9') is int digits and > 0
            && int.TryParse(rest[..digits], CultureInfo.InvariantCulture, out int length)
            && length <= rest.Length - digits)
        {
            parts.Add(rest.Slice(digits, length).ToString());
            rest = rest[(digits + length)..];
        }

        return parts.Count > 0 && (!isNested || rest is ['E', ..]) ? string.Join("::", parts) : null;
    }
}
