using System.Globalization;

namespace NfClassB.Images;

/// <summary>Addresses and sizes as users write them: hexadecimal after <c>0x</c>, otherwise decimal.</summary>
public static class Number
{
    public static bool TryParse(string text, out uint value)
    {
        text = text.Trim();
        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            return uint.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value);
        }

        // 08000000 is a hexadecimal address without its prefix, not eight million.
        return uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value) && (value == 0 || text[0] != '0');
    }

    /// <param name="what">What to call the number in an error.</param>
    public static uint Parse(string text, string what) =>
        TryParse(text, out uint value) ? value : throw new InputException($"{what}: '{text}' is not a 32-bit number. Write it like 0x08000000.");
}
