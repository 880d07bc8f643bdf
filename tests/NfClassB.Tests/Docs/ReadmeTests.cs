namespace NfClassB.Tests.Docs;

public class ReadmeTests
{
    [Fact]
    public void Its_program_passes_and_then_fails_safe_under_its_two_commands()
    {
        using var folder = new TempDirectory();
        string readme = Repository.PathOf("README.md"), program = folder.PathOf("Heater.cs");
        File.WriteAllText(program, Manual.Blocks(readme, "csharp").First().Text);
        const string Command = "./run.sh run Heater.cs ";
        ToolResult[] results =
        [
            .. from line in Manual.Blocks(readme, "sh").First().Text.Split('\n')
               where line.StartsWith(Command, StringComparison.Ordinal)
               let options = line[Command.Length..].Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)
               select Tool.NfClassB(["run", program, .. options]),
        ];

        Assert.Equal([0, 1], results.Select(result => result.ExitCode));
        Assert.Contains("Pin PB8: high since", results[0].Output, StringComparison.Ordinal);
        Assert.Contains("Pin PB8: low since 6.", results[1].Output, StringComparison.Ordinal);
    }
}
