using NfClassB.Testing;

namespace NfClassB.Tests.Applications;

/// <summary>The supervisor catches what a module or the fail-safe handler throws, and must not keep it secret.</summary>
public class ExceptionTests : ApplicationTest
{
    [SkippableFact]
    public void What_a_module_throws_is_printed_and_is_no_second_failure()
    {
        Flash("buggy-grill");
        Bench.WaitPin(Load, high: true);
        Bench.SetPin("PE2", false);
        Bench.ExpectFault(ModuleId.User, FaultReason.ModuleThrew, Seconds(1));
        Bench.ExpectPin(Load, high: false, Seconds(0.2));
        Bench.ExpectNoFault();
        Assert.Equal(["NfClassB: a module threw InvalidOperationException: The lid has no table."], Lines("NfClassB: "));
    }

    [SkippableFact]
    public void What_the_handler_throws_is_a_failure_of_its_own()
    {
        Flash("buggy-grill");
        Bench.WaitPin(Load, high: true);
        Bench.SetPin("PE3", false);
        FindsAStuckCell(withinSeconds: 1);
        Assert.Contains(
            "the fail-safe handler threw InvalidOperationException: The log is closed",
            Assert.Throws<BenchException>(() => Bench.ExpectNoFault()).Message,
            StringComparison.Ordinal);
    }
}
