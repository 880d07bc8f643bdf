using System.Text.RegularExpressions;

namespace NfClassB.Tests.Docs;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_link_within_the_project_leads_to_a_file_and_a_heading() => Assert.All(
        from page in Manual.Pages
        from link in Link().Matches(File.ReadAllText(page))
        let target = link.Groups["path"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups["path"].Value)
        where !Path.Exists(target) || (link.Groups["anchor"].Success && !Anchors(target).Contains(link.Groups["anchor"].Value))
        select $"{Path.GetFileName(page)}: {link.Value}",
        Assert.Fail);

    [Fact]
    public void The_README_lists_every_page()
    {
        string readme = File.ReadAllText(Manual.Pages[0]);
        Assert.All(Manual.Pages[1..], page => Assert.Contains($"](docs/{Path.GetFileName(page)})", readme, StringComparison.Ordinal));
    }

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
