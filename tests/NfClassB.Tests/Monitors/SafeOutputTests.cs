using NfClassB.Images;
using NfClassB.Monitors;
using NfClassB.Tests.Device;
using NfClassB.Tests.Supervision;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Monitors;

public sealed class SafeOutputTests : IDisposable
{
    private static readonly Pin Load = new(24), Contact = new(4);

    private readonly Rig _rig = new();

    // As the firmware leaves this pin.
    public SafeOutputTests() => _rig.Chip.Write32(_rig.Chip.Gpio.PortAddress(Load) + 4, 1u << Load.Bit);

    private bool IsHigh => _rig.Chip.Gpio.IsHigh(Load);

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(ActiveLevel.High)]
    [InlineData(ActiveLevel.Low)]
    public void It_drives_both_ways_and_is_on_only_while_the_supervisor_runs(ActiveLevel active)
    {
        bool on = active == ActiveLevel.High;
        var load = new SafeOutput(_rig.Supervisor, Load.Number, active);
        load.Switch(true);
        Assert.Equal(!on, IsHigh);

        // It need not be switched off before Stop, and is off after the next Start.
        for (int start = 0; start < 2; start++)
        {
            Assert.True(_rig.Started().Run(100));
            Assert.Equal(!on, IsHigh);
            load.Switch(true);
            Assert.True(_rig.Run(100));
            Assert.Equal(on, IsHigh);
            _rig.Supervisor.Stop();
            Assert.Equal(!on, IsHigh);
        }
    }

    [Theory]
    [InlineData(ActiveLevel.High, ActiveLevel.High)]
    [InlineData(ActiveLevel.High, ActiveLevel.Low)]
    [InlineData(ActiveLevel.Low, ActiveLevel.High)]
    [InlineData(ActiveLevel.Low, ActiveLevel.Low)]
    public void Its_feedback_shows_a_welded_contact(ActiveLevel active, ActiveLevel feedbackActive)
    {
        _rig.Bench.Wire(Load.Number, Contact.Number, invert: active != feedbackActive);
        var load = new SafeOutput(_rig.Supervisor, Load.Number, active, Contact.Number, feedbackActive, settleMilliseconds: 20);
        _rig.Started();
        load.Switch(true);
        Assert.True(_rig.Run(100));
        _rig.Bench.Weld(Contact.Number, high: feedbackActive == ActiveLevel.High);
        load.Switch(false);
        Assert.False(_rig.Run(150));
        Assert.Equal((uint)Contact.Number, _rig.AssertFailed(ModuleId.DigitalIO, FaultReason.OutputMismatch).Address);
    }

    [Fact]
    public void A_flipped_active_level_is_a_fault_and_switches_nothing_on()
    {
        var load = new SafeOutput(_rig.Supervisor, Load.Number);
        _rig.Started();
        Tamper.Flip(load, "_active");
        load.Switch(false);
        Assert.False(IsHigh || _rig.Supervisor.Step());
        _rig.AssertFailed(ModuleId.DigitalIO, FaultReason.StateCorrupted, TmStatus.Error);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_monitored_output_stays_open_drain_unless_it_is_safe_when_low(bool isSafe)
    {
        var output = new MonitoredOutput(Load.Number);
        if (isSafe)
        {
            _rig.Supervisor.AddSafeOutput(Load.Number);
        }

        _rig.Started();
        output.Write(true);
        Assert.Equal(isSafe, IsHigh);
    }

    [Fact]
    public void A_safe_level_that_is_not_the_outputs_first_level_fails_Start()
    {
        _rig.Supervisor.Add(new MonitoredOutput(Load.Number));
        _rig.Supervisor.AddSafeOutput(Load.Number, safeHigh: true);
        Assert.False(_rig.Supervisor.Start());
        _rig.AssertFailed(ModuleId.DigitalIO, FaultReason.OutputMismatch);
    }

    [Fact]
    public void A_damaged_write_of_the_first_level_does_not_switch_the_load_on()
    {
        bool wasOn = false;
        _rig.Chip.Gpio.Changed += change => wasOn |= change.Pin == Load && change.High;
        using (_rig.Chip.Core.Probe(_rig.Symbol("nfcb_write"), () => _rig.Chip.Core.Registers[CoreRegister.R1] = 1u << Load.Bit))
        {
            _ = new SafeOutput(_rig.Supervisor, Load.Number);
        }

        Assert.False(_rig.Supervisor.Start());
        Assert.Equal((FaultReason.OutputMismatch, false), (_rig.Supervisor.Fault.Reason, wasOn));
    }
}
