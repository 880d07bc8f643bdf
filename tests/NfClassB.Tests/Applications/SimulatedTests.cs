using NfClassB.Testing;
using Xunit.Abstractions;

namespace NfClassB.Tests.Applications;

// The tests that were written for the real nanoCLR, again with no firmware.
public class SimulatedThreadTests : ThreadTests
{
    protected override bool IsSimulated => true;
}

public class SimulatedDriverTests : DriverTests
{
    protected override bool IsSimulated => true;
}

public class SimulatedStandbyTests : StandbyTests
{
    protected override bool IsSimulated => true;
}

public class SimulatedHoldTests : HoldTests
{
    protected override bool IsSimulated => true;
}

public class SimulatedExceptionTests : ExceptionTests
{
    protected override bool IsSimulated => true;

    [Fact]
    public void The_failure_of_a_module_that_throws_gives_the_line_and_the_message()
    {
        Flash("buggy-grill");
        Bench.WaitPin(Load, high: true);
        Bench.SetPin("PE2", false);
        Assert.Matches(
            @"Program\.cs:18: InvalidOperationException: The lid has no table",
            Assert.Throws<BenchException>(() => Bench.ExpectNoFault(Seconds(1))).Message);
    }
}

public class SimulatedFalseAlarmTests(ITestOutputHelper output) : FalseAlarmTests(output)
{
    protected override bool IsSimulated => true;
}

public class SimulatedWorldTests : ApplicationTest
{
    public static TheoryData<string> ProgramsWithAWorld =>
    [
        .. Directory.GetFiles(Repository.PathOf("tests/Applications"), "world.yaml", SearchOption.AllDirectories)
            .Select(world => Path.GetFileName(Path.GetDirectoryName(world))).Order(),
    ];

    protected override bool IsSimulated => true;

    [Theory]
    [MemberData(nameof(ProgramsWithAWorld))]
    public void A_program_passes_the_scenario_of_its_world(string name)
    {
        string folder = Repository.PathOf($"tests/Applications/{name}");
        Tool.NfClassB("run", folder, "--scenario", Path.Combine(folder, "world.yaml")).Succeeded();
    }

    [Fact]
    public void A_boiler_answers_for_half_a_minute_and_then_catches_a_fault()
    {
        Flash("boiler");
        Bench.WaitPin(Load, high: true);
        for (int request = 0; request < 10; request++)
        {
            Bench.ExpectPin(Load, high: true, Seconds(3));
            Bench.WriteSerial("status\n", "USART6");
            Bench.WaitSerial($"up {3 * (request + 1)}\n", "USART6", Seconds(1));
        }

        Bench.ExpectNoFault();
        Bench.Inject("flash:0x08020100:5:flip");
        Bench.ExpectFault(ModuleId.Flash, FaultReason.FlashCorrupt, Seconds(1));
        Bench.ExpectPin(Load, high: false, Seconds(1));
    }

    [Fact]
    public void A_fault_has_its_declared_name_though_nothing_prints_it()
    {
        Flash("gas-burner");
        Bench.SetPin("PF13", true);
        Assert.Equal((FaultReason)10000, Bench.ExpectFault("NoFlame").Reason);
    }

    [Fact]
    public void The_sample_heater_runs_from_its_project_file_with_the_scenario_for_its_firmware()
    {
        string folder = Repository.PathOf("boards/NUCLEO-F429ZI/Appliance");
        Tool.NfClassB("run", Path.Combine(folder, "Appliance.nfproj"), "--scenario", Path.Combine(folder, "overheating.yaml")).Succeeded();
    }
}
