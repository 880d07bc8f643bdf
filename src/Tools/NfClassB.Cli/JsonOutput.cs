using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace NfClassB.Cli;

/// <summary>Writes what <c>--json</c> prints.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>Writes piece by piece, since a long run's lines may be more than memory holds.</summary>
    public static void Write(TextWriter output, object document)
    {
        using var stream = new TextStream(output);
        JsonSerializer.Serialize(stream, document, Options);
        output.WriteLine();
    }

    public static string Hex(uint value) => $"0x{value:X8}";
}
