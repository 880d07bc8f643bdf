using NfClassB.VirtualBoard;
using static NfClassB.TmStatus;

namespace NfClassB.Tests.Supervision;

/// <summary>Whichever module finds a fault, and whenever, the passes that follow do not cover it up.</summary>
public sealed class NoLostFaultTests : IDisposable
{
    private readonly Rig _rig = new();

    private Supervisor Supervisor => _rig.Supervisor;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("reg:r9:3:stuck1", ModuleId.CpuTM1L, FaultReason.CpuRegister)]
    [InlineData("reg:s9:3:stuck1", ModuleId.Fpu, FaultReason.CpuRegister)]
    [InlineData("clock:+40%", ModuleId.Clock, FaultReason.ClockFrequency)]
    [InlineData("flash:0x08000010:3:flip", ModuleId.Flash, FaultReason.FlashCorrupt)]
    [InlineData("ram:0x20010000:3:stuck1", ModuleId.Ram, FaultReason.RamCell)]
    public void Start_fails_before_any_added_module_runs(string fault, ModuleId module, FaultReason reason)
    {
        Supervisor.Add(new ScriptedModule((_, record) => record.SetFailed(FaultReason.Artificial)));
        Supervisor.TestWatchdogAtStartUp = true;
        _rig.Inject(fault);
        Assert.False(Supervisor.Start());
        Assert.Equal((module, reason, true), (Assert.Single(_rig.Calls).Fault.Module, Supervisor.Fault.Reason, _rig.IsSafe));
    }

    [Fact]
    public void Start_fails_on_a_module_that_fails_before_one_that_passes()
    {
        Supervisor.Add(new ScriptedModule((_, record) => record.SetFailed(FaultReason.Artificial)));
        Supervisor.Add(new ScriptedModule((_, _) => Passed, ModuleId.User + 1));
        Assert.False(Supervisor.Start());
        _rig.AssertFailed(ModuleId.User, FaultReason.Artificial);
        Assert.Equal([(ModuleId.User, Failed), (ModuleId.User + 1, NotTested)], Supervisor.Modules[^3..^1].Select(module => (module.Module, module.Status)));
    }

    [Fact]
    public void Start_fails_on_a_module_whose_first_pass_never_ends()
    {
        Supervisor.Add(new ScriptedModule((_, _) =>
        {
            _rig.Chip.Advance(Rig.Ms(50));
            return PartialPassed;
        }));
        Assert.False(Supervisor.Start());
        Assert.InRange(_rig.AssertFailed(ModuleId.User, FaultReason.PassLate).Actual, 1_000_001u, 1_060_000u);
    }

    [Fact]
    public void Start_fails_when_no_ram_is_left_to_test()
    {
        Supervisor.ExcludeRam(new(0x20000000, 0x20000));
        Assert.False(Supervisor.Start());
        _rig.AssertFailed(ModuleId.Ram, FaultReason.NoSubset, Error);
    }

    // The guard knows nothing of these, so the supervisor alone must act.
    [Theory]
    [InlineData("test_flash", ModuleId.Flash, 50)]
    [InlineData("test_address_lines", ModuleId.Ram, 50)]
    [InlineData("test_stacks", ModuleId.Stack, 50)]
    [InlineData("sweep_ram", ModuleId.Ram, 400)]
    [InlineData("test_flash", ModuleId.Flash, 400)]
    public void A_kernel_that_is_skipped_is_an_error_on_time_and_while_catching_up(string kernel, ModuleId module, int stepMs)
    {
        _rig.Started().Inject($"call:{kernel}:skip");
        Assert.False(_rig.Run(1000, stepMs));
        _rig.AssertFailed(module, FaultReason.BadSignature, Error);
    }

    [Fact]
    public void An_error_in_one_slice_of_a_catch_up_is_not_mended_by_the_next()
    {
        int steps = 0;
        IDisposable skip = _rig.Started().Inject("call:sweep_ram:skip");
        _rig.Chip.Core.Probe(_rig.Symbol("nfcb_begin_step"), () =>
        {
            // A second call is that of the next slice.
            if (++steps == 2)
            {
                skip.Dispose();
            }
        });
        _rig.Idle(400);
        Assert.False(Supervisor.Step());
        _rig.AssertFailed(ModuleId.Ram, FaultReason.BadSignature, Error);
    }

    [Fact]
    public void An_address_line_that_sticks_in_operation_is_named()
    {
        _rig.Started().Inject("line:0x20000000:16:stuck0");
        Assert.False(_rig.Run(1000));
        _rig.AssertFailed(ModuleId.Ram, FaultReason.RamAddressLine);
    }

    [Fact]
    public void A_thread_that_never_beats_at_all_ends_in_a_reset()
    {
        Supervisor.AddHeartbeat(100);
        Assert.False(_rig.Started().Run(150));
        Assert.Equal(1u, _rig.AssertLockedOut(ModuleId.Watchdog, FaultReason.WatchdogExpired).Actual);
    }

    [Fact]
    public void Start_fails_if_the_independent_watchdog_never_takes_its_timeout()
    {
        _rig.Inject("call:await_backstop:returns:0x0");
        Assert.False(Supervisor.Start());
        _rig.AssertFailed(ModuleId.Watchdog, FaultReason.WatchdogStopped, Error);
    }

    [Theory]
    [InlineData(4000, 1.0, 1.0)]
    [InlineData(1000, 0.3, 0.45)]
    public void Catching_up_gets_what_is_left_of_the_memory_time_and_never_more_than_a_step(int memoryTimeMs, double least, double most)
    {
        List<uint> ticks = [];
        Supervisor.SetMemoryTime(memoryTimeMs);
        _rig.Started().Chip.Core.Probe(_rig.Symbol("nfcb_feed_watchdog"), () => ticks.Add(_rig.Chip.Core.Registers[CoreRegister.R1]));
        _rig.Idle(400);
        Assert.True(Supervisor.Step());

        // One feed for the catching up, and the step's own.
        Assert.Equal(2, ticks.Count);
        Assert.InRange((double)ticks[0] / ticks[1], least, most);
    }

    [Fact]
    public void A_reset_on_request_makes_the_outputs_safe_first()
    {
        bool wasSafe = false;
        _rig.Started().Chip.Core.Probe(_rig.Symbol("nfcb_write"), () => wasSafe = _rig.IsSafe);
        Assert.Throws<KernelAbortedException>(Supervisor.ClearFaultAndReset);
        Assert.True(wasSafe);
    }

    [Fact]
    public void A_pin_or_a_tolerance_that_would_protect_nothing_is_refused()
    {
        Assert.All([-1, 176], pin => Assert.Throws<ArgumentOutOfRangeException>(() => Supervisor.AddSafeOutput(pin)));
        Assert.All([0, 51], percent => Assert.Throws<ArgumentOutOfRangeException>(() => Supervisor.SetClockTolerance(percent)));
    }

    [Fact]
    public void A_setting_that_would_have_no_effect_after_Start_is_refused()
    {
        Action[] settings =
        [
            () => Supervisor.ExcludeRam(new(Rig.Sram, 32)), () => Supervisor.SetRamLeftOutLimit(0), () => Supervisor.SetMemoryTime(2000),
            () => Supervisor.SetClockTolerance(2), () => Supervisor.AddHeartbeat(), () => Supervisor.AddSafeOutput(3),
            () => Supervisor.Add(new ScriptedModule((_, _) => Passed)),
        ];
        _rig.Started();
        Assert.All(settings, setting => Assert.Throws<InvalidOperationException>(setting));
    }
}
