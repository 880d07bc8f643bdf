using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;
using NfClassB.Testing;

namespace NfClassB.Tests.Testing;

/// <summary>Reads a trace's page back.</summary>
internal sealed class Trace(string html)
{
    public static string Script =>
        File.ReadAllText(Repository.PathOf("src/Tools/NfClassB.Testing/Traces/timeline.js")).ReplaceLineEndings("\n");

    public XDocument Page { get; } = XDocument.Parse(html);

    /// <summary>For each failure, the cause that the page names, or null.</summary>
    public IEnumerable<string> Causes => Page.Descendants("b")
        .Select(outcome => outcome.NextNode is XText { Value: var text } && text.StartsWith("cause: ", StringComparison.Ordinal)
            ? text["cause: ".Length..]
            : null);

    public static Trace Of(TestBench bench) => new(TimelinePage.Of(bench));

    public XElement Lane(string name) =>
        Assert.Single(Page.Descendants("div"), div => div.Attribute("data-kind") is not null && div.Elements().First().Value == name);

    /// <param name="table"><c>events</c> or <c>printed</c>.</param>
    public string[] Rows(string table) =>
        [.. Page.Descendants().Single(element => (string)element.Attribute("id") == table).Descendants("td").Select(cell => cell.Value)];

    public List<(TimeSpan Time, double Least, double Most)> Points(string lane, string attribute = "data-points")
    {
        byte[] packed = Convert.FromBase64String(Lane(lane).Attribute(attribute).Value);
        using var json = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        List<(TimeSpan, double, double)> points = [];
        TimeSpan time = TimeSpan.Zero;
        foreach (JsonElement[] point in JsonSerializer.Deserialize<JsonElement[]>(json).Chunk(2))
        {
            time += new TimeSpan(point[0].GetInt64());
            points.Add(point[1].ValueKind == JsonValueKind.Array
                ? (time, point[1][0].GetDouble(), point[1][1].GetDouble())
                : (time, point[1].GetDouble(), point[1].GetDouble()));
        }

        return points;
    }
}
