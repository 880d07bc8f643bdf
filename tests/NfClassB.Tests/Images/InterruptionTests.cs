using NfClassB.Cli;

namespace NfClassB.Tests.Images;

/// <summary>A signal that ends the tool leaves none of its files.</summary>
public class InterruptionTests : Workbench
{
    [SkippableTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_in_the_middle_of_a_write_leaves_the_old_file_and_no_other(string signal, int exitCode)
    {
        // As Intel HEX this takes a good part of a second to write. The file that the tool makes to try the folder stays empty.
        File.WriteAllBytes(PathOf("in.bin"), Code(12 << 20));
        Save("out.hex", "old");
        Assert.Equal(exitCode, Interrupt("stamp in.bin --flash 0x08000000:0x1000000 -o out.hex", "-s .nfclassb-*", signal));
        Assert.Equal(["in.bin", "out.hex"], Entries);
        Assert.Equal("old", File.ReadAllText(PathOf("out.hex")));
    }

    [SkippableFact]
    public void A_signal_that_gives_no_verdict_still_removes_the_port_s_link()
    {
        Assert.Equal(129, Interrupt($"emulate '{VirtualBoard.BareImage.Build("steps.c")}' --port port", "-L port", "HUP"));
        Assert.Empty(Entries);
    }

    private IEnumerable<string> Entries => Directory.GetFileSystemEntries(PathOf("")).Select(Path.GetFileName).Order();

    /// <param name="when">For the shell's <c>test</c>.</param>
    private int Interrupt(string arguments, string when, string signal)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "This needs GNU's env.");

        // A shell starts a job in the background with SIGINT ignored. The runtime's own files go to TMPDIR.
        return Tool.Run(
            "bash", "-c",
            $"""
            cd "$1"
            TMPDIR=$PWD env --default-signal dotnet "$0" {arguments} &
            until test {when} || ! kill -0 $!; do sleep 0.005; done
            kill -{signal} $!
            wait $!
            """,
            typeof(ExitCode).Assembly.Location, PathOf("")).ExitCode;
    }
}
