using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>A user's appliance: the program, its board and its world.</summary>
/// <param name="Named">The loads that the user has named. With none, they are found by running the program.</param>
internal sealed record Subject(Application Program, BoardDescription Board, World World, IReadOnlyList<LoadPin> Named)
{
    /// <summary>Those that were read.</summary>
    public IEnumerable<string> Files => Program.Files.Append(World.Path).OfType<string>().Where(File.Exists).Distinct();

    /// <summary>A bench that has yet to boot. It runs as <c>run --fast</c> does.</summary>
    /// <param name="known">A run whose tests of sound memory need not be repeated.</param>
    public TestBench NewBench(ShortCut? known)
    {
        var bench = TestBench.Application(Program, Board, fast: true, bootsQuickly: false);
        bench.ApplicationRun!.ShortCut!.Earlier = known;
        return bench;
    }
}
