using System.Globalization;
using System.Text.Json;
using NfClassB.Benchmarking;
using NfClassB.Cli.Benchmark;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Benchmark;

/// <summary>The counts are deterministic, so none of this is a timed test.</summary>
public sealed class KernelBudgetTests
{
    private static readonly Lazy<ToolResult> Shipped = new(() => Tool.NfClassB("bench", "--json"));

    [Theory]
    [InlineData("ramCyclesPer16Bytes", 694, 300)]
    [InlineData("maxMaskedCycles", 672, 336)]
    [InlineData("flashHardwareCyclesPerKiB", 2835, 1410)]
    [InlineData("flashSoftwareCyclesPerKiB", 15687, 7800)]
    [InlineData("cpuCycles", 5628, 1900)]
    public void Each_kernel_figure_is_within_its_budget(string key, int st, int budget)
    {
        JsonElement json = Shipped.Value.Json;
        int ours = json.GetProperty(key).GetInt32();
        Assert.InRange(ours, 1, budget);
        Assert.Equal(
            (st, budget), (json.GetProperty("st").GetProperty(key).GetInt32(), json.GetProperty("budget").GetProperty(key).GetInt32()));
        Assert.InRange(json.GetProperty("ratio").GetProperty(key).GetDouble() - ((double)ours / st), -1e-9, 0.01);
    }

    [Fact]
    public void Sizes_are_reported_without_a_budget_and_their_parts_add_up_to_the_whole_module()
    {
        JsonElement json = Shipped.Value.Json;
        JsonProperty[] parts = [.. json.EnumerateObject().Where(figure => figure.Name.EndsWith("CodeBytes", StringComparison.Ordinal))];
        Assert.Equal(("moduleCodeBytes", parts[..^1].Sum(part => part.Value.GetInt32())), (parts[^1].Name, parts[^1].Value.GetInt32()));
        Assert.All([(Key: "nativeCodeBytes", St: 6456), (Key: "nativeStackBytes", St: 200)], figure =>
        {
            Assert.Equal(figure.St, json.GetProperty("st").GetProperty(figure.Key).GetInt32());
            Assert.Equal(JsonValueKind.Null, json.GetProperty("budget").GetProperty(figure.Key).ValueKind);
        });
    }

    [Fact]
    public void The_report_passes_and_says_that_its_cycles_are_modelled()
    {
        JsonElement json = Shipped.Value.Succeeded().Json;
        Assert.Equal("passed", json.GetProperty("result").GetString());
        Assert.Contains("modelled", json.GetProperty("basis").GetString(), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_docs_show_what_the_command_prints()
    {
        const string UpdateVariable = "NFCLASSB_UPDATE_DOCS";
        string path = Repository.PathOf("docs/performance.md"), page = File.ReadAllText(path);
        string compiler = $"GCC {Tool.Run("arm-none-eabi-gcc", "-dumpversion").Succeeded().Output.Trim()}";
        Skip.IfNot(page.Contains(compiler, StringComparison.Ordinal), $"The documented figures are not those of {compiler}.");

        string printed = Tool.NfClassB("bench").Output.ReplaceLineEndings("\n").Split("\n\n")[0];
        string shown = page.Split("$ nfclassb bench\n")[1].Split("\n```")[0];
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(path, page.Replace(shown, printed, StringComparison.Ordinal));
            return;
        }

        Assert.True(shown == printed, $"docs/performance.md is out of date. Run this test with {UpdateVariable}=1 to write:\n{printed}");
    }

    [Fact]
    public void Slower_kernels_go_over_budget_and_fail_the_command()
    {
        using var sources = new KernelSources();
        sources.Replace(
            "nfcb_march.S", "    ELEMENT inverse, background, DOWN\n", "    ELEMENT inverse, background, DOWN\n    .rept 40; nop; .endr\n");
        using var output = new StringWriter();

        Assert.Equal(1, BenchCommand.Report(output, KernelBenchmark.Run(KernelImage.Load(sources.Build())), json: false));
        Assert.Matches("Failed: over budget: ramCyclesPer16Bytes, maxMaskedCycles", output.ToString());
    }

    [Fact]
    public void The_stack_of_a_failure_path_is_counted()
    {
        using var sources = new KernelSources();
        sources.Replace("nfcb_registers.S", ".Lhigh_report:\n", ".Lhigh_report:\n    sub sp, #400\n    add sp, #400\n");
        Figure stack = KernelBenchmark.Run(KernelImage.Load(sources.Build())).Single(figure => figure.Key == "nativeStackBytes");
        Assert.InRange(stack.Value, 400, 500);
    }

    [Fact]
    public void A_long_watchdog_interrupt_counts_as_masked_time()
    {
        using var sources = new KernelSources();
        sources.Replace(
            "nfcb_watchdog.c", "    WWDG_SR = 0;\n", "    WWDG_SR = 0;\n    __asm volatile(\".rept 100\\n\\tisb\\n\\t.endr\");\n");

        Figure masked = KernelBenchmark.Run(KernelImage.Load(sources.Build())).Single(figure => figure.Key == "maxMaskedCycles");

        // One run of it: 4 cycles for each barrier, 2 for each line of four, and the tick's own work.
        Assert.InRange(masked.Value, 450, 450 + 300);
    }

    [Theory]
    [InlineData("nfcb_test_ram")]
    [InlineData("nfcb_test_flash")]
    [InlineData("nfcb_test_flags")]
    public void The_code_counted_for_a_kernel_is_what_the_linker_keeps_for_it_without_the_guard(string kernel)
    {
        using var sources = new KernelSources();
        string script = sources.PathOf("hosted/image.ld");
        File.WriteAllText(script, File.ReadAllText(script).Replace("KEEP(*(.vectors))", "*(.vectors)", StringComparison.Ordinal));
        string[] guard = ["nfcb_trip", "nfcb_evidence_note"];
        string alone = sources.Build(
        [
            "-Wl,--no-export-dynamic,--gc-sections", $"-Wl,--entry={kernel}",
            .. guard.Select(name => $"-Wl,--wrap={name},--defsym=__wrap_{name}={kernel}"),
        ]);
        string sections = Tool.Run("arm-none-eabi-size", "-A", alone).Succeeded().Output;
        long linked = long.Parse(
            sections.Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries).SkipWhile(word => word != ".text").ElementAt(1),
            CultureInfo.InvariantCulture);

        // Ours allows every routine its padding.
        var graph = new CodeGraph(KernelImage.Shipped);
        HashSet<string> reached = graph.Reachable([kernel], guard);
        Assert.InRange(graph.BytesOf(reached), linked, linked + (2 * reached.Count));
    }
}
