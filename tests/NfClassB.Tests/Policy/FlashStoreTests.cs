using NfClassB.Images;
using NfClassB.Monitors;
using NfClassB.Testing;
using NfClassB.Tests.Supervision;

namespace NfClassB.Tests.Policy;

/// <summary>A real supervisor, with its policy in the flash of the virtual board.</summary>
public sealed class FlashStoreTests : IDisposable
{
    private const uint Store = 0x081A0000, Sector = 0x20000;

    private readonly TempDirectory _directory = new();
    private readonly TestBench _bench;
    private Supervisor _supervisor;
    private FaultPolicy _policy;
    private bool _isOpen, _isDry, _isPressed;

    public FlashStoreTests()
    {
        _bench = TestBench.Hosted(io =>
        {
            _supervisor = new(io.Board, 1000, (_, _) => { });
            _supervisor.Add(new Door(this));
            _policy = new(_supervisor, new FlashStorage(io.Board));
            _policy.On((FaultReason)10001, FaultResponse.Retry(1, 3600, waitMs: 300, then: FaultResponse.LockOutUntilPowerCut));
            _policy.On(ModuleId.User, FaultResponse.LockOutUntilReset);
            return new(_supervisor, _supervisor.Start, Step);
        });
        _bench.WaitRunning();
    }

    public void Dispose()
    {
        _bench.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public void A_named_fault_locks_out_through_a_power_cut_until_a_deliberate_reset()
    {
        _isOpen = true;
        string scenario = _directory.PathOf("door.yaml"), page = _directory.PathOf("trace.html");
        File.WriteAllText(scenario, "steps:\n  - expect-fault: DoorOpen\n");
        _bench.RunScenario(scenario);
        _isOpen = false;
        _bench.PowerCycle();
        Assert.Contains("Expected the fault NoWater", Assert.Throws<BenchException>(() => _bench.ExpectFault("NoWater")).Message);
        _bench.ExpectFault("DoorOpen");
        Assert.Equal(
            "NfClassB FAILED module=user0 reason=10000 address=0x00000000 expected=0x00000000 actual=0x00000000 name=DoorOpen",
            _supervisor.RecordedFault.ToString());
        _bench.SaveHtml(page);
        Assert.Contains("fault: DoorOpen", File.ReadAllText(page));

        // The flash test leaves the store alone, now that it holds data.
        _isPressed = true;
        _bench.WaitRunning();
        _bench.ExpectNoFault(Rig.Ms(1000));
        Assert.Equal("DoorOpen", Assert.Single(_policy.ReadHistory()).Name);
    }

    [Fact]
    public void A_retry_resets_the_chip_after_its_wait_and_the_next_fault_locks_out_until_a_power_cut()
    {
        void RunDry()
        {
            _isDry = true;
            _bench.ExpectFault("NoWater");
            _isDry = false;
        }

        RunDry();
        _bench.Advance(Rig.Ms(200));
        Assert.Equal((true, 0), (_policy.WillRetry, _bench.Chip.Resets.Count));
        _bench.WaitRunning();

        RunDry();
        _bench.Advance(Rig.Ms(600));
        Assert.Equal((false, false, 1), (_policy.WillRetry, _bench.IsRunning, _bench.Chip.Resets.Count));
        _bench.PowerCycle();
        _bench.WaitRunning();
        Assert.Equal(2, _policy.ReadHistory().Length);
    }

    [Fact]
    public void A_core_with_a_bad_register_writes_no_flash_and_the_next_start_stores_its_fault()
    {
        byte[] before = _bench.Chip.ReadBytes(Store, 2 * (int)Sector);
        using (_bench.Inject("reg:s9:2:stuck0"))
        {
            Assert.True(_bench.AdvanceUntil(() => _supervisor.Fault is not null, Rig.Ms(200)));
        }

        Assert.Equal(before, _bench.Chip.ReadBytes(Store, 2 * (int)Sector));
        _bench.Reset();
        _bench.Advance(Rig.Ms(500));
        Assert.Single(_policy.ReadHistory());
    }

    [Fact]
    public void Settings_are_written_while_running_and_the_next_start_erases_the_other_sector()
    {
        _bench.Chip.Flash.Write(Store + Sector + 0x400, new byte[4]);
        for (int value = 1; value <= 33; value++)
        {
            Assert.True(_policy.TryWriteSetting(2, value));
            _bench.ExpectNoFault(Rig.Ms(50));
        }

        byte[] others = OutsideStore();
        Assert.Equal(0u, _bench.Chip.Read32(Store + Sector + 0x400));
        _bench.PowerCycle();
        _bench.WaitRunning();
        _bench.ExpectNoFault(Rig.Ms(200));
        Assert.Equal(uint.MaxValue, _bench.Chip.Read32(Store + Sector + 0x400));
        Assert.Equal(0xCB500100, _bench.Chip.Read32(Store + Sector));
        Assert.Equal(33, FaultStoreImage.Read(_bench.Chip.ReadBytes(Store, 2 * (int)Sector)).Settings[2]);
        Assert.True(others.AsSpan().SequenceEqual(OutsideStore()));
    }

    [Fact]
    public void Data_above_the_store_is_still_tested()
    {
        _bench.Chip.Flash.Write(Store + (2 * Sector), new byte[4]);
        _bench.Reset();
        Assert.Equal(Store + (2 * Sector), _bench.ExpectFault(ModuleId.Flash).Address);
    }

    private byte[] OutsideStore() => [.. _bench.Chip.ReadBytes(0x08000000, 0x1A0000), .. _bench.Chip.ReadBytes(0x081E0000, 0x20000)];

    private void Step()
    {
        if (!_supervisor.Step() && _isPressed)
        {
            _isPressed = false;
            _supervisor.ClearFaultAndReset();
        }
    }

    private sealed class Door(FlashStoreTests test) : ITestModule
    {
        public Fault Fault { get; } = Fault.Named("user0 10000=DoorOpen 10001=NoWater");

        public TmStatus Run() => test._isOpen ? Fault.SetFailed((FaultReason)10000)
            : test._isDry ? Fault.SetFailed((FaultReason)10001)
            : TmStatus.Passed;
    }
}
