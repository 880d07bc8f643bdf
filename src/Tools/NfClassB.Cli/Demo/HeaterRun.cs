using System.Reflection;
using NfClassB.Cli.Stamping;
using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.Testing;

namespace NfClassB.Cli.Demo;

/// <summary>The sample heater's program on a bench, with a quick boot. Its sources travel inside this assembly.</summary>
internal sealed class HeaterRun : IDisposable
{
    // As in Heater.cs.
    public const int ProcessSafetyTimeMs = 1000;
    public static readonly Pin Relay = new(24), Enable = new(25);

    private const string SamplesBoard = $"{nameof(Boards)}.{nameof(Boards.NucleoF429ZI)}";

    public HeaterRun(BoardDescription board)
    {
        // The simulated runtime prints on a UART that is modelled, and the heater does not care which.
        bool isModelled = !board.DebugsOverUsb && board.DebugUart is not ("UART7" or "UART8");
        BoardDescription printing = isModelled ? board : board with { DebugUart = "USART3" };
        Bench = TestBench.Application(CompileFor(board), printing, fast: false, bootsQuickly: true);
    }

    public TestBench Bench { get; }

    public SupervisorProbe Supervision => Bench.ApplicationRun!.Supervision;

    public void Dispose() => Bench.Dispose();

    /// <summary>Does what a user would for another board: adds the file that <c>board --csharp</c> writes, and changes one line.</summary>
    private static Application CompileFor(BoardDescription board)
    {
        Assembly self = typeof(HeaterRun).Assembly;
        Dictionary<string, string> sources = new() { ["Board.g.cs"] = BoardSource.ForApplication(board) };
        foreach (string name in self.GetManifestResourceNames().Where(name => name.StartsWith("Heater/", StringComparison.Ordinal)))
        {
            using var source = new StreamReader(self.GetManifestResourceStream(name)!);
            sources[name] = source.ReadToEnd().Replace(SamplesBoard, BoardSource.MemberFor(board), StringComparison.Ordinal);
        }

        return Application.Compile("Appliance", sources);
    }
}
