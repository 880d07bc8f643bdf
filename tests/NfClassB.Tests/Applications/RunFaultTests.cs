using System.Text.Json;
using NfClassB.Testing;

namespace NfClassB.Tests.Applications;

/// <summary>The faults that need more of the simulated runtime than a chip to strike.</summary>
public sealed class RunFaultTests : IDisposable
{
    private static readonly string Grill = Repository.PathOf("tests/Applications/buggy-grill");

    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("stack:interpreter", ModuleId.Stack)]
    [InlineData("call:test_flash:skip", ModuleId.Flash)]
    [InlineData("state:engine.memory.ram.next:9:flip", ModuleId.Ram)]
    public void A_scenario_injects_a_fault_into_the_library(string fault, ModuleId module)
    {
        string scenario = Save("fault.yaml", $$"""
            steps:
              - wait-pin: { pin: PB8, value: 1 }
              - inject: {{fault}}
              - expect-fault: { module: {{Words.Of(module)}}, timeout: 1s }
              - expect-pin: { pin: PB8, value: 0, for: 100ms }
            """);
        Tool.NfClassB("run", Grill, "--fast", "--scenario", scenario).Succeeded();
    }

    [Fact]
    public void A_fault_that_must_follow_the_start_waits_for_that_and_for_its_time()
    {
        using var bench = TestBench.Application(Grill, fast: true);
        bench.Inject("stack:main@6");
        Assert.Equal(TimeSpan.Zero, bench.Now);
        bench.ExpectNoFault(TimeSpan.FromSeconds(6));
        bench.ExpectFault(ModuleId.Stack, FaultReason.MainStackOverflow, TimeSpan.FromSeconds(1));
    }

    [Theory]
    [InlineData("state:engine.memory.ram.nxt:9:flip", "engine.memory.ram.next")]
    [InlineData("call:melt:skip", "no function nfcb_melt")]
    [InlineData("flow:skip", "nfclassb campaign")]
    public void A_fault_that_names_nothing_is_refused(string fault, string message)
    {
        ToolResult result = Tool.NfClassB("run", Grill, "--fault", fault);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_does_not_pass_while_its_fault_still_waits_for_a_supervisor()
    {
        string program = Save("Program.cs", "class Program { static void Main() => System.Threading.Thread.Sleep(-1); }");
        ToolResult result = Tool.NfClassB("run", program, "--fault", "stack:main", "--seconds", "4");
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("needs a supervisor that has started", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_power_on_test_meets_a_fault_that_is_there_from_power_on()
    {
        JsonElement json = Tool.NfClassB("run", Grill, "--fault", "alias:0x20006080:0x2000B280:64", "--seconds", "4", "--json").Json;
        Assert.Contains("module=ram", json.GetProperty("failures").ToString(), StringComparison.Ordinal);
    }

    private string Save(string name, string text)
    {
        File.WriteAllText(_folder.PathOf(name), text);
        return _folder.PathOf(name);
    }
}
