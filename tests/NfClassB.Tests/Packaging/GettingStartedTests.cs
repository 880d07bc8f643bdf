using System.Text.RegularExpressions;

namespace NfClassB.Tests.Packaging;

/// <summary>Follows <c>docs/getting-started.md</c> as a newcomer does, in a home folder of its own.</summary>
[Collection(nameof(Packages))]
public sealed partial class GettingStartedTests(Packages packages) : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void Each_command_that_needs_no_board_does_what_the_page_says()
    {
        string home = MakeHome(), folder = MakeCheckout(), printed = "";
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf("docs/getting-started.md"))))
        {
            string text = block.Groups["text"].Value;
            string[] lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            switch (block.Groups["kind"].Value)
            {
                case "yaml" or "csharp":
                    File.AppendAllText(Path.Combine(folder, block.Groups["file"].Value), text);
                    break;
                case "text":
                    Assert.All(lines, line => Assert.Matches(string.Join(".*", line.Split("...").Select(Regex.Escape)), printed));
                    break;
                case "sh":
                    ToolResult result = Shell(home, folder, lines.Where(line => !line.Contains("# needs a ", StringComparison.Ordinal)));
                    (printed, folder) = (result.Output + result.Error, File.ReadAllText(Path.Combine(home, "folder")).TrimEnd());
                    Assert.True(
                        result.ExitCode == (text.Contains("# exits with 1", StringComparison.Ordinal) ? 1 : 0),
                        $"{text}exited with {result.ExitCode}:\n{printed}");
                    Assert.DoesNotContain(": warning ", printed, StringComparison.Ordinal);
                    break;
                default:
                    Assert.Fail($"Nothing checks this block:\n{text}");
                    break;
            }
        }

        Assert.Equal(_directory.PathOf("Kettle"), folder);
    }

    [GeneratedRegex(@"(?:`(?<file>[^`\n]+)`:\n\n)?^```(?<kind>\w*)\n(?<text>.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();

    // No build server may outlive the home folder.
    private static ToolResult Shell(string home, string folder, IEnumerable<string> commands) => Tool.Run("bash", "-ec", $"""
        export REAL_HOME=$HOME HOME=$1 DOTNET_CLI_HOME=$1 REAL_PACKAGES=$NUGET_PACKAGES NUGET_PACKAGES=$1/cache
        export DOTNET_ADD_GLOBAL_TOOLS_TO_PATH=false DOTNET_CLI_USE_MSBUILD_SERVER=0 MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false
        trap 'pwd >"$HOME/folder"' EXIT
        cd "$2"
        {string.Join('\n', commands)}
        """, "bash", home, folder);

    /// <summary>It knows no package source, and its cache has every package of the usual one but ours.</summary>
    private string MakeHome()
    {
        string home = _directory.PathOf("home"), cache = Directory.CreateDirectory(Path.Combine(home, "cache")).FullName;
        string usual = Path.GetFullPath(Path.Combine(Compiler.DeviceCoreLibrary, "../../../.."));
        foreach (string package in Directory.GetDirectories(usual)
            .Where(package => !Path.GetFileName(package).StartsWith("nfclassb", StringComparison.Ordinal)))
        {
            Directory.CreateSymbolicLink(Path.Combine(cache, Path.GetFileName(package)), package);
        }

        string settings = Directory.CreateDirectory(Path.Combine(home, ".nuget/NuGet")).FullName;
        File.WriteAllText(
            Path.Combine(settings, "NuGet.Config"), "<configuration><packageSources><clear /></packageSources></configuration>");
        return home;
    }

    /// <summary>
    /// The page makes a folder beside the checkout. So this stands in for it, with the real tool and the packages that the fixture
    /// made.
    /// </summary>
    private string MakeCheckout()
    {
        string checkout = Directory.CreateDirectory(_directory.PathOf("my checkout")).FullName;
        Script(
            "run.sh",
            $"""HOME=$REAL_HOME NUGET_PACKAGES=$REAL_PACKAGES exec env -u DOTNET_CLI_HOME {Quoted(Repository.PathOf("run.sh"))} "$@" """);
        Script("pack.sh", $"mkdir artifacts && cp -r {Quoted(packages.Folder)} artifacts/packages");
        return checkout;

        static string Quoted(string path) => $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";

        void Script(string name, string command)
        {
            File.WriteAllText(Path.Combine(checkout, name), $"#!/bin/sh\n{command}\n");
            Tool.Run("chmod", "+x", Path.Combine(checkout, name)).Succeeded();
        }
    }
}
