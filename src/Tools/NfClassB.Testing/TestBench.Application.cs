using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

// A bench that runs an ordinary nanoFramework program.
public sealed partial class TestBench
{
    /// <summary>Null unless the bench runs an application.</summary>
    internal ApplicationRunner? ApplicationRun => _runner as ApplicationRunner;

    /// <summary>
    /// Runs the <c>Main</c> of an ordinary nanoFramework program, with its threads, timers and drivers on simulated time.
    /// It needs no firmware, and a debugger can step through the program.
    /// </summary>
    /// <param name="path">A folder of C#, a .cs file, an .nfproj or a built assembly.</param>
    /// <param name="board">A built-in board's name, or the path of a board file.</param>
    /// <param name="fast">Skips the repeated testing of memory until an injected fault is due.</param>
    /// <exception cref="InputException">It does not compile, nanoCLR could not load it, or it needs what is not provided.</exception>
    public static TestBench Application(string path, string board = BoardFile.DefaultName, bool fast = false) =>
        Application(path, BoardFile.Load(board), fast).ThrowingOnUnsafeOutputs();

    internal static TestBench Application(string path, BoardDescription board, bool fast) =>
        Application(Runtime.Application.Read(path), board, fast, bootsQuickly: false);

    internal static TestBench Application(Runtime.Application application, BoardDescription board, bool fast, bool bootsQuickly) =>
        new(new Stm32F4(board), bench => new ApplicationRunner(bench, application, fast, bootsQuickly));
}
