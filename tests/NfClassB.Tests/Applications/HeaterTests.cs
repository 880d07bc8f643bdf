using NfClassB.Appliance;

namespace NfClassB.Tests.Applications;

/// <summary>Clearing the sample's fault never leaves its relay to nanoBooter.</summary>
public class HeaterTests : ApplicationTest
{
    [SkippableTheory]
    [InlineData(0.2)]
    [InlineData(4)]
    public void The_relay_stays_off_while_the_button_is_held_and_the_heater_then_starts_again(double seconds)
    {
        Trip();
        Bench.SetTemperature(25);
        Bench.SetPin("PC13", high: true);
        Bench.ExpectPin(Heater.RelayPin, high: false, Seconds(seconds));
        Bench.SetPin("PC13", high: false);
        Assert.True(Bench.AdvanceUntil(() => Bench.IsHigh(Heater.RelayPin), Seconds(5)));
        Assert.True(Bench.IsRunning);
        Bench.ExpectPin(Heater.RelayPin, high: true, Seconds(1.5));
        Bench.ExpectNoFault();
    }

    [SkippableFact]
    public void The_relay_stays_off_while_nanoBooter_is_in_charge()
    {
        Trip();
        Bench.SetPin("PC13", high: true);
        Bench.Reset();
        Bench.ExpectPin(Heater.RelayPin, high: false, Seconds(3));
        Assert.Contains(Bench.Chip.Gpio.History, change => change.Pin.ToString() == "PB7" && change.High);
    }

    [SkippableTheory]
    [InlineData("stuck-relay-pin.yaml")]
    [InlineData("stopped-clock.yaml")]
    public void The_second_relay_drops_where_the_first_cannot_and_no_output_is_on_before_start(string file)
    {
        FlashImage(ApplicationImage.Of("boards/NUCLEO-F429ZI/Appliance"));
        Bench.RunScenario(Repository.PathOf($"boards/NUCLEO-F429ZI/Appliance/{file}"));
        Assert.Empty(Bench.UnsafeBeforeStart);
    }

    [SkippableTheory]
    [InlineData("low-supply.yaml")]
    [InlineData("overheating-unplugged.yaml")]
    [InlineData("switch-off.yaml")]
    public void The_heater_retries_locks_out_and_switches_off_as_its_scenarios_say(string file)
    {
        FlashImage(ApplicationImage.Of("boards/NUCLEO-F429ZI/Appliance"));
        Bench.RunScenario(Repository.PathOf($"boards/NUCLEO-F429ZI/Appliance/{file}"));
    }

    [SkippableTheory]
    [InlineData("reg:r4:3:stuck1")]
    [InlineData("reg:r5:4:stuck1")]
    public void A_register_that_misleads_the_guard_leaves_no_output_on_once_a_fault_is_on_record(string fault)
    {
        FlashImage(ApplicationImage.Of("boards/NUCLEO-F429ZI/Appliance"));
        Bench.WaitPin(Heater.RelayPin, high: true);
        Bench.Advance(Seconds(0.45));
        Bench.Inject(fault);
        Bench.WaitPin(Heater.RelayPin, high: false, Seconds(1));
        Assert.DoesNotContain(Bench.FirmwareRun.Failures, failure => failure.Cause == NfClassB.VirtualBoard.FailureCause.UnsafeOutput);
    }

    private void Trip()
    {
        FlashImage(ApplicationImage.Of("boards/NUCLEO-F429ZI/Appliance"));
        Bench.WaitRunning();
        Bench.WaitPin(Heater.RelayPin, high: true);
        Bench.SetTemperature(95);
        Bench.ExpectFault(ModuleId.User);
        Bench.ExpectPin(Heater.RelayPin, high: false, Seconds(0.5));
    }
}
