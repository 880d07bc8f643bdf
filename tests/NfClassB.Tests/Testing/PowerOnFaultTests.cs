using NfClassB.Testing;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

/// <summary>The power-on test records this fault before the runtime starts, and the supervisor's start reports it again.</summary>
public sealed class PowerOnFaultTests : WorldTest
{
    public PowerOnFaultTests()
    {
        Bench = TestBench.Application(Repository.PathOf("tests/Applications/thermostat-oven"), fast: true);
        Bench.Inject("ram:0x20010004:3:stuck1");
    }

    [Fact]
    public void It_is_one_failure_for_each_power_on()
    {
        Run("- expect-fault: ram\n- wait-serial: module=ram\n- delay: 100ms");
        Assert.Equal(ModuleId.Ram, Bench.Fault.Module);
        Assert.Single(Bench.Failures);

        Bench.PowerCycle();
        Run("- expect-fault: ram\n- wait-serial: module=ram");
        Assert.Equal([true, true], Bench.Failures.Select(failure => failure.WasExpected));
    }

    [Fact]
    public void A_scenario_may_expect_it_twice_but_not_three_times_nor_as_another()
    {
        Run("- expect-fault: ram");
        Assert.Throws<BenchException>(() => Bench.ExpectFault(ModuleId.Flash, timeout: Ms(1500)));
        Run("- expect-fault: { module: ram, reason: RamCell }");
        Assert.Contains("reported none", Fails("- expect-fault: { module: ram, timeout: 200ms }"));
    }
}
