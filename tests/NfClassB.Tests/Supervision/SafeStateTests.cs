using NfClassB.Interop;
using NfClassB.Monitors;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Supervision;

public class SafeStateTests
{
    [Theory]
    [InlineData("flash:0x08008404:3:flip", ModuleId.Flash, FaultReason.FlashCorrupt, 0x08008400u)]
    [InlineData("ram:0x20010004:3:stuck1", ModuleId.Ram, FaultReason.RamCell, 0x20010004u)]
    public void A_failure_latches_and_locks_out_the_next_start_even_once_repaired(
        string spec, ModuleId module, FaultReason reason, uint address)
    {
        using Rig rig = new Rig().Started();
        IDisposable fault = rig.Inject(spec);
        Assert.False(rig.Run(1000));
        fault.Dispose();
        rig.SwitchOn();
        Assert.False(rig.Supervisor.Step() || rig.Supervisor.Start());
        Assert.Equal(address, rig.AssertFailed(module, reason).Address);

        Assert.Equal(address, rig.AssertLockedOut(module, reason).Address);
        Assert.Equal(address, rig.AssertLockedOut(module, reason).Address);
        Assert.Equal(ResetCause.Software, Assert.Throws<KernelAbortedException>(rig.Supervisor.ClearFaultAndReset).ResetCause);
        Assert.True(rig.Reboot().Started().Run(100));
    }

    [Fact]
    public void Clearing_a_fault_runs_no_compiled_code_that_a_bad_register_could_turn_on_the_outputs()
    {
        using Rig rig = new Rig().Started();
        rig.Supervisor.StartArtifFailing(ModuleId.CpuTM1L, TmStatus.Failed);
        Assert.False(rig.Supervisor.Step());
        int latches = 0;
        rig.Chip.Core.Probe(rig.Symbol("nfcb_latch_outputs"), () => latches++);
        Assert.Throws<KernelAbortedException>(rig.Supervisor.ClearFaultAndReset);
        Assert.Equal(0, latches);
    }

    [Fact]
    public void Another_thread_finds_no_failure_while_a_healthy_supervisor_is_being_reset()
    {
        using Rig rig = new Rig().Started();
        bool? wasRunning = null;
        rig.Chip.Core.Probe(rig.Symbol("nfcb_latch_outputs"), () => wasRunning = rig.Supervisor.IsRunning);
        Assert.Throws<KernelAbortedException>(rig.Supervisor.ClearFaultAndReset);
        Assert.False(wasRunning);
    }

    [Fact]
    public void A_guard_that_has_taken_the_wrong_safe_level_never_touches_the_pin()
    {
        using var rig = new Rig();
        rig.Chip.Core.Probe(rig.Symbol("nfcb_add_safe_output"), () => rig.Chip.Core.Registers[CoreRegister.R1] = 1);
        bool wasOn = false;
        rig.Chip.Gpio.Changed += _ => wasOn |= rig.Chip.Gpio.IsHigh(Rig.Relay);
        Assert.False(rig.Supervisor.Start());
        rig.SwitchOn();
        rig.AssertFailed(ModuleId.Supervisor, FaultReason.StateCorrupted, TmStatus.Error);
        Assert.False(wasOn);
    }

    [Fact]
    public void What_ram_holds_before_the_guard_is_armed_pulls_no_pin_up()
    {
        using var rig = new Rig();
        rig.Chip.WriteRam(rig.Symbol("nfcb_safe_levels"), [.. Enumerable.Repeat(0xFFFFu, 33).SelectMany(BitConverter.GetBytes)]);
        rig.Hosted.Host.Call("nfcb_latch_outputs");
        Assert.False(rig.Chip.Gpio.IsHigh(Rig.Relay));
    }

    [Theory]
    [InlineData("nfcb_latch_outputs")]
    [InlineData("nfcb_fault_entry")]
    public void Levels_that_wild_code_has_overwritten_switch_no_output_on(string routine)
    {
        using Rig rig = new Rig().Started();
        rig.Write(Rig.Relay, high: false);
        bool wasOn = false;
        rig.Chip.Gpio.Changed += _ => wasOn |= rig.Chip.Gpio.IsHigh(Rig.Relay);
        rig.Chip.WriteRam(rig.Symbol("nfcb_safe_levels"), [.. Enumerable.Repeat(0xFFFFu, 33).SelectMany(BitConverter.GetBytes)]);
        Record.Exception(() => rig.Hosted.Host.Call(routine));
        rig.Idle(50);
        Assert.Equal((false, ResetCause.WindowWatchdog), (wasOn, rig.Chip.Resets[^1].Cause));
    }

    [Fact]
    public void A_permanent_fault_keeps_the_outputs_off_after_power_has_erased_the_record()
    {
        using Rig rig = new Rig().Started();
        rig.Inject("ram:0x20010004:3:stuck1");
        Assert.False(rig.Run(1000));
        rig.Chip.Reset(ResetCause.PowerOn);
        Assert.False(rig.Reboot().Supervisor.Start());
        rig.SwitchOn();
        rig.AssertFailed(ModuleId.Ram, FaultReason.RamCell);
    }

    [Theory]
    [InlineData("reg:r0:7:stuck1", "nfcb_test_registers")]
    [InlineData("reg:r3:0:stuck0", "nfcb_test_registers")]
    [InlineData("reg:r4:9:stuck1", "nfcb_test_registers")]
    [InlineData("reg:r7:30:stuck0", "nfcb_test_registers")]
    [InlineData("reg:lr:4:stuck0", "nfcb_test_registers")]
    [InlineData("reg:r4:3:stuck1", "nfcb_hold_outputs")]
    [InlineData("reg:apsr:30:stuck1", "nfcb_test_flags")]
    [InlineData("reg:psp:29:stuck0", "nfcb_test_stack_pointers")]
    [InlineData("reg:s9:2:stuck0", "nfcb_test_fpu")]
    public void A_cpu_kernel_makes_the_outputs_safe_before_it_returns(string spec, string kernel)
    {
        using Rig rig = new Rig().Started();
        rig.Inject(spec);
        rig.Hosted.Host.Call(kernel, 1u, new uint[4]);
        Assert.True(rig.IsSafe);
    }

    [Fact]
    public void A_memory_kernel_makes_the_outputs_safe_and_writes_the_record_itself()
    {
        using Rig rig = new Rig().Started();
        rig.Inject("ram:0x20010004:3:stuck1");
        var other = new Scheduler(rig.Hosted.Device);
        other.Init();
        other.InitRam(out _);
        other.ConfigureRam(out _, new MemConfig(new MemSubset(Rig.Sram, Rig.Sram + 127), 1));
        other.RunRamTM(out _);
        Assert.True(rig.IsSafe);
        Assert.Equal([0xCB010106, 400, 0x20010004, 0, 8, 0x94F9F9ED], rig.RecordWords);

        Assert.False(rig.Supervisor.Step());
        rig.AssertFailed(ModuleId.Ram, FaultReason.RamCell);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void One_damaged_copy_of_the_safe_levels_is_outvoted(uint copy)
    {
        using Rig rig = new Rig().Started();
        uint portB = rig.Symbol("nfcb_safe_levels") + (44 * copy) + 4;
        rig.Chip.Write32(portB, ~rig.Chip.Read32(portB));
        rig.Inject("reg:s9:2:stuck0");
        rig.Hosted.Host.Call("nfcb_test_fpu", 1u, new uint[4]);
        Assert.True(rig.IsSafe);
        Assert.False(rig.Supervisor.Step());
        Assert.True(rig.IsSafe);
        Assert.Equal(0u, rig.Chip.Read32(rig.Chip.Gpio.PortAddress(Rig.Relay) + 0x14));
    }

    [Fact]
    public void A_handler_that_throws_ends_safe()
    {
        using Rig rig = new Rig().Started();
        rig.Handler = () => throw new InvalidOperationException();
        rig.Supervisor.StartArtifFailing(ModuleId.Stack, TmStatus.Failed);
        Assert.False(rig.Run(100));
        rig.AssertFailed(ModuleId.Stack, FaultReason.Artificial);
    }

    [Fact]
    public void A_handler_that_hangs_and_even_reopens_an_output_ends_safe_without_a_reset()
    {
        using Rig rig = new Rig().Started();
        rig.Handler = () =>
        {
            rig.SetMode(Rig.Relay, 1);
            rig.SwitchOn();
            rig.Idle(11);
            rig.SwitchOn();
            rig.Idle(20000);
        };
        rig.Supervisor.StartArtifFailing(ModuleId.Stack, TmStatus.Failed);
        Assert.False(rig.Run(100));
        rig.AssertFailed(ModuleId.Stack, FaultReason.Artificial);
        Assert.Empty(rig.Chip.Resets);
    }

    [Fact]
    public void A_failure_takes_an_output_away_from_its_timer()
    {
        using Rig rig = new Rig().Started();
        rig.SetMode(Rig.Relay, 2);
        rig.Supervisor.StartArtifFailing(ModuleId.Stack, TmStatus.Failed);
        Assert.False(rig.Run(100));
        Assert.Equal(0u, (rig.Chip.Read32(rig.Chip.Gpio.PortAddress(Rig.Relay)) >> (2 * Rig.Relay.Bit)) & 3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_safe_output_with_a_locked_configuration_is_refused(bool beforeStart)
    {
        using var rig = new Rig();
        rig.Supervisor.Add(new PinLock(beforeStart ? Rig.Relay.Number : 0));
        if (!beforeStart)
        {
            rig.Started();
            _ = new PinLock(Rig.Relay.Number);
        }

        Assert.False(beforeStart ? rig.Supervisor.Start() : rig.Run(1000));
        rig.AssertFailed(ModuleId.Supervisor, FaultReason.SafeOutputLocked, TmStatus.Error);
    }

    [Fact]
    public void A_hard_fault_ends_safe_and_is_reported_after_the_reset()
    {
        using Rig rig = new Rig().Started();
        bool wasSafe = false;
        rig.Chip.Core.Probe(rig.Symbol("nfcb_guard_core_fault"), () => wasSafe = rig.IsSafe);
        Assert.Equal(KernelAbort.Reset, Assert.Throws<KernelAbortedException>(() => Native.Read(0x30000000)).Kind);
        Assert.True(wasSafe);
        Fault fault = rig.AssertLockedOut(ModuleId.CpuFault, FaultReason.HardFault);
        Assert.Equal((rig.Symbol("nfcb_read") & ~1u, 0x8200u), (fault.Address, fault.Actual));
    }

    [Fact]
    public void A_hard_fault_needs_no_working_stack_pointer()
    {
        using Rig rig = new Rig().Started();
        rig.Chip.Core.Registers[CoreRegister.Msp] = rig.Chip.Core.Registers[CoreRegister.Psp] = 0x30000000;
        rig.Idle(11);
        Assert.Equal(0u, rig.AssertLockedOut(ModuleId.CpuFault, FaultReason.HardFault).Address);
    }

    [Fact]
    public void Other_interrupts_still_reach_the_firmwares_handlers()
    {
        const uint NvicIser1 = 0xE000E104, NvicIspr1 = 0xE000E204;
        using Rig rig = new Rig().Started();
        rig.Chip.Write32(NvicIser1, 1);
        rig.Chip.Write32(NvicIspr1, 1);
        rig.Idle(1);
        Assert.Equal(
            (48u, rig.Symbol("nfcb_host_unhandled") & ~1u),
            (rig.Chip.Core.Registers[CoreRegister.Ipsr], rig.Chip.Core.Registers[CoreRegister.Pc]));
    }

    [Theory]
    [InlineData("__main_stack_base__", 60, FaultReason.MainStackOverflow)]
    [InlineData("__main_stack_base__", 0, FaultReason.MainStackOverflow)]
    [InlineData("__process_stack_base__", 60, FaultReason.InterpreterStackOverflow)]
    public void A_stack_may_grow_up_to_its_band_but_not_into_it(string limit, uint offset, FaultReason reason)
    {
        using Rig rig = new Rig().Started();
        rig.Chip.Write32(rig.Symbol(limit) + 64, 1);
        Assert.True(rig.Run(300));
        rig.Chip.Write32(rig.Symbol(limit) + offset, 1);
        Assert.False(rig.Run(300));
        Assert.Equal(rig.Symbol(limit) + offset, rig.AssertFailed(ModuleId.Stack, reason).Address);
    }
}
