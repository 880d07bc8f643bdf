using System.Xml.Linq;

namespace NfClassB.Campaign;

/// <summary>Builds a page as a tree, so that all text in it is escaped.</summary>
internal static class Html
{
    /// <summary>A whole page, which needs no other file.</summary>
    public static string Page(string title, params object?[] content)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        XElement page = Tag(
            "html",
            new XAttribute("lang", "en"),
            Tag(
                "head",
                new XElement("meta", new XAttribute("charset", "utf-8")),
                new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width")),
                Tag("title", title),
                Tag("style", style.ReadToEnd())),
            Tag("body", Tag("h1", title), content));
        return $"<!DOCTYPE html>\n{page.ToString(SaveOptions.DisableFormatting)}\n";
    }

    // The empty string keeps the end tag, which HTML needs.
    public static XElement Tag(string name, params object?[] content) => new(name, "", content);

    public static XAttribute Class(string name) => new("class", name);

    public static XAttribute Tip(string text) => new("title", text);

    public static XElement Row(string cell, IEnumerable<object> contents) => Tag("tr", contents.Select(content => Tag(cell, content)));

    public static XElement List(IEnumerable<string> items) => Tag("ul", items.Select(item => Tag("li", Testing.Words.Printable(item))));

    public static XElement Section(string title, params object?[] content) => Tag("section", Tag("h2", title), content);

    /// <summary>The colour class of the worst outcome among some trials.</summary>
    public static string Shade(IEnumerable<TrialResult> results) =>
        results.Max(result => (Outcome?)result.Outcome)?.ToString().ToLowerInvariant() ?? "none";

    public static XElement Legend(params (string Shade, string Meaning)[] keys) =>
        Tag("p", Class("legend"), keys.Select(key => Tag("span", Tag("i", Class(key.Shade)), key.Meaning)));
}
