using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Applications;

/// <summary>After Stop and standby, Start passes however the chip woke.</summary>
public class StandbyTests : ApplicationTest
{
    private const string OnTime = "started True, early False", Early = "started True, early True";

    [SkippableFact]
    public void Each_boot_after_a_long_standby_starts()
    {
        Flash("standby");
        Assert.Equal(Enumerable.Repeat("started True", 4), Starts(4));
        Bench.ExpectNoFault();
    }

    [SkippableFact]
    public void The_alarm_the_watchdog_and_the_pin_each_wake_it_and_only_the_watchdog_is_early()
    {
        Flash("night-timer");
        Bench.SetPin("PA0", high: false);
        Starts(2);
        Bench.SetPin("PE2", high: false);
        Starts(3);
        WaitStandby();
        Bench.ExpectPin(Load, high: false, Seconds(2));
        Bench.Press("PA0", Seconds(0.1));
        Assert.Equal([OnTime, OnTime, Early, OnTime], Starts(4));
        Bench.ExpectNoFault();
        FindsAStuckCellAtTheNextStart();
    }

    [SkippableFact]
    public void A_real_watchdog_reset_after_a_standby_still_locks_out()
    {
        Flash("night-timer");
        Bench.SetPin("PA0", high: false);
        Bench.SetPin("PE2", high: false);
        Starts(2);
        Bench.SetPin("PE3", high: false);
        Bench.ExpectFault(ModuleId.Watchdog);
        Assert.Equal([OnTime, Early, "started False, early False"], Starts(3));
        Bench.ExpectPin(Load, high: false, Seconds(2));
    }

    private void FindsAStuckCellAtTheNextStart()
    {
        WaitStandby();
        Bench.Inject(StuckCell);
        Bench.ExpectPin(Load, high: false, Seconds(15));
        Bench.ExpectFault(ModuleId.Ram, FaultReason.RamCell);
    }

    private void WaitStandby() => Assert.True(Bench.AdvanceUntil(() => Bench.Chip.Core.State == CoreState.Standby, Seconds(3)));

    private string[] Starts(int count)
    {
        Bench.AdvanceUntil(() => Lines("started").Length >= count, Seconds(20 * count));
        return Lines("started");
    }
}
