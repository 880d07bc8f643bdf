using NfClassB.Interop;
using NfClassB.Tests.Device;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Supervision;

/// <summary>The guard believes the kernels, and its own registers, and not C#. The tests play C# that a flipped bit has changed.</summary>
public sealed class EvidenceTests : IDisposable
{
    private const uint FeedTicks = 48, RccAhb1Enr = 0x40023830, CrcEn = 1 << 12;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(false, true, true, ModuleId.Flash)]
    [InlineData(true, false, true, ModuleId.Ram)]
    [InlineData(true, true, false, ModuleId.Ram)]
    public void Feeds_do_not_keep_the_outputs_on_once_a_memory_test_has_stopped(bool flash, bool ram, bool lines, ModuleId late)
    {
        TimeSpan started = _rig.Started().Chip.Now;
        FeedUntilReset(() =>
        {
            RunPassIf(flash, "_flash");
            RunPassIf(ram, "_ram");
            _ = lines ? ((ITestModule)Module("_lines")).Run() : default;
        });
        Assert.InRange((_rig.Chip.Resets[0].Time - started).TotalMilliseconds, 950, 1000);
        _rig.AssertLockedOut(late, FaultReason.PassLate);
    }

    [Theory]
    [InlineData(0u, 1u)]
    [InlineData(1u, 368u)]
    public void A_pass_that_leaves_out_part_of_its_memory_is_no_evidence(uint first, uint count)
    {
        uint[] job = (uint[])Tamper.Get(Module("_flash", _rig.Started()), "_job");
        _rig.Chip.Write32(RccAhb1Enr, _rig.Chip.Read32(RccAhb1Enr) | CrcEn);
        Assert.Equal(369u, (_rig.Supervisor.FlashBytesTested + 1023) / 1024);
        FeedUntilReset(() =>
        {
            Native.TestFlash(job, first, count, 0);
            RunPassIf(true, "_ram");
            ((ITestModule)Module("_lines")).Run();
        });
        _rig.AssertLockedOut(ModuleId.Flash, FaultReason.PassLate);
    }

    [Fact]
    public void A_scheduler_of_the_applications_own_neither_disturbs_the_evidence_nor_counts_as_any()
    {
        var scheduler = new Scheduler(_rig.Started().Hosted.Device);
        scheduler.Init();
        scheduler.InitFlash(out _);
        scheduler.ConfigureFlash(out _, new(new(0x08000000, 0x080003FF), 1));
        void Pass() =>
            Assert.Equal([TmStatus.Passed, TmStatus.NotTested], [Bench.Ok(scheduler.RunFlashTM), Bench.Ok(scheduler.ResetFlash)]);

        Assert.True(_rig.Run(1500, eachStep: Pass));
        FeedUntilReset(() =>
        {
            Pass();
            RunPassIf(true, "_ram");
            ((ITestModule)Module("_lines")).Run();
        });
        _rig.AssertLockedOut(ModuleId.Flash, FaultReason.PassLate);
    }

    [Fact]
    public void The_guard_releases_nothing_until_it_has_seen_the_memory_tests_pass()
    {
        _rig.Started().Supervisor.Stop();
        Native.ArmGuard();
        Native.AddSafeOutput((uint)Rig.Relay.Number, 0);
        Native.StartWatchdog(FeedTicks, 14, 9558, 500);
        Assert.Equal(0u, Native.ReleaseOutputs(1, 100));
        _rig.ForceOn();
        Assert.True(_rig.IsSafe);
    }

    [Fact]
    public void A_flipped_count_of_passes_does_not_skip_the_start_up_test()
    {
        int slices = 0;
        _rig.Chip.Core.Probe(_rig.Symbol("nfcb_start_watchdog"), () =>
        {
            object engine = Tamper.Get(Tamper.Get(_rig.Supervisor, "_startUp"), "<Engine>k__BackingField");
            Tamper.Flip(Tamper.Get(Tamper.Get(engine, "Roster"), "MemoryPasses"), "Passes", bit: 0);
        });
        _rig.Chip.Core.Probe(_rig.Symbol("nfcb_sweep_ram"), () => slices++);
        Assert.False(_rig.Supervisor.Start());
        Assert.InRange(slices, 2, 16);
        _rig.AssertFailed(ModuleId.Ram, FaultReason.StateCorrupted, TmStatus.Error);
    }

    [Theory]
    [InlineData(250, null)]
    [InlineData(1000, null)]
    [InlineData(1000, 180.0)]
    [InlineData(1000, 330.0)]
    public void A_dead_lsi_is_found_within_the_safety_time_though_the_crystal_is_the_reference(int safetyTimeMs, double? stepMs) =>
        Assert.All([0, 0.15, 0.3], phase =>
        {
            using Rig rig = new Rig(safetyTimeMs).Started();
            Assert.True(rig.Run((0.5 + phase) * safetyTimeMs, stepMs));
            rig.Inject("osc:lsi:stop");
            Assert.False(rig.Run(safetyTimeMs, stepMs));
            rig.AssertFailed(ModuleId.Watchdog, FaultReason.WatchdogClockStopped);
        });

    [Fact]
    public void The_slowest_lsi_is_no_dead_one()
    {
        using var rig = new Rig(250);
        (rig.Chip.Rcc.LsiHz, rig.Chip.Iwdg.UpdatePeriods) = (17000, 6);
        Assert.True(rig.Started().Run(1000), rig.Supervisor.Fault?.ToString());
    }

    [Theory]
    [InlineData(0x40002C04u, 4)]
    [InlineData(0x40003004u, 0)]
    [InlineData(0x40003008u, 11)]
    [InlineData(0xE000E400u, 7)]
    public void An_upset_in_a_watchdogs_setting_is_found_before_it_is_needed(uint register, int bit)
    {
        // The start's check writes the independent watchdog's timeout again, which would mend an upset until that has taken effect.
        Assert.True(_rig.Started().Run(100));
        _rig.Inject($"upset:0x{register:X8}:{bit}");
        Assert.False(_rig.Run(1000));
        Assert.Equal(register, _rig.AssertFailed(ModuleId.Watchdog, FaultReason.RegisterChanged).Address);
    }

    private object Module(string field, Rig rig = null) =>
        Tamper.Get(Tamper.Get(Tamper.Get((rig ?? _rig).Supervisor, "_engine"), "Memory"), field);

    private void RunPassIf(bool wanted, string field)
    {
        object module = Module(field);
        TmStatus Call(string name) => (TmStatus)module.GetType().GetMethod(name).Invoke(module, null);
        while (wanted && Call("Run") == TmStatus.PartialPassed)
        {
        }

        _ = wanted ? Call("Rewind") : default;
    }

    private void FeedUntilReset(Action eachStep)
    {
        try
        {
            for (int step = 0; step < 15 && _rig.Chip.Resets.Count == 0; step++)
            {
                eachStep();
                Native.BeginStep();
                Native.FeedWatchdog(0, FeedTicks, 0);
                _rig.Idle(100);
            }
        }
        catch (Exception thrown) when (thrown.GetBaseException() is KernelAbortedException)
        {
            // The reset came during a call.
        }

        Assert.Single(_rig.Chip.Resets);
    }
}
