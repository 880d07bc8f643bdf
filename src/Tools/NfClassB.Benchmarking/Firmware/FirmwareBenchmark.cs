using NfClassB.Images;

namespace NfClassB.Benchmarking;

/// <summary>The end-to-end figures, on a real nanoCLR: one run of the benchmark app counts instructions, and one models cycles.</summary>
internal static class FirmwareBenchmark
{
    private const long ManagedBudget = 10_000;

    public static IReadOnlyList<Figure> Run(string name, MemoryImage image, BoardDescription board) =>
        [.. CountInstructions(name, image, board), .. ModelCycles(name, image, board)];

    private static Figure[] CountInstructions(string name, MemoryImage image, BoardDescription board)
    {
        using var app = new BenchmarkApp(name, image, board);
        var managed = new ManagedInstructions(app.Core, app.Binding.Tests);
        app.Start(() => managed.Count);

        Figure Overhead(string key, params string[] rows) => new(key, rows.Max(row => app.Row(row).Value), Budget: ManagedBudget);
        return
        [
            Overhead("tm1lManagedInstructions", "tm1lCallCycles"),
            Overhead("tm7ManagedInstructions", "tm7CallCycles"),
            Overhead("tmcbManagedInstructions", "tmcbCallCycles"),
            Overhead("flashManagedInstructions", "smallestFlashCallCycles", "largeFlashCallCycles"),
            Overhead("ramManagedInstructions", "smallestRamCallCycles", "largeRamCallCycles"),
            app.Row("allocatedBytesPerCall") with { Budget = 0 },
        ];
    }

    private static Figure[] ModelCycles(string name, MemoryImage image, BoardDescription board)
    {
        using var app = new BenchmarkApp(name, image, board);
        var model = new CycleModel();
        app.Start(() => model.Cycles);
        app.Core.Tracer = model;

        // Of 84 MHz, rounded up to a tenth.
        Figure Share(string key, string row) => new(key, Math.Ceiling(app.Row(row).Value / (StFigures.CyclesPerMicrosecond * 1000)) / 10);
        Figure startup = app.Row("startupPassCycles");
        return
        [
            new("cpuCallsCycles", app.Row("tm1lCallCycles").Value + app.Row("tm7CallCycles").Value + app.Row("tmcbCallCycles").Value, StFigures.CpuCycles),
            app.Row("smallestFlashCallCycles"),
            app.Row("smallestRamCallCycles"),
            startup with { Budget = startup.St / 2 },
            app.Row("startupPassRamBytes"),
            app.Row("flashSurveyCycles"),
            app.Row("supervisorStartCycles"),
            Share("supervisorPercentAt1s", "supervisorCyclesPerSecondAt1s"),
            Share("supervisorPercentAt10s", "supervisorCyclesPerSecondAt10s"),
        ];
    }
}
