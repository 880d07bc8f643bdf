using System.Device.I2c;
using System.Device.Spi;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.Tests.Supervision;
using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

/// <summary>Where <see cref="TestBench.Hosted(Func{HostedIo, HostedAppliance}, string)"/> could give a wrong answer.</summary>
public class HostedBenchTests
{
    [Fact]
    public void The_power_on_test_meets_a_fault_that_is_injected_before_time_passes()
    {
        using TestBench bench = Bench((_, _) => { });
        bench.Inject("alias:0x20006080:0x2000B280:64");
        Assert.Equal(0x2000B280u, bench.ExpectFault(ModuleId.Ram, FaultReason.RamCell, Ms(100)).Address);
    }

    [Fact]
    public void What_the_handler_throws_is_a_failure_of_its_own()
    {
        using TestBench bench = Bench((_, _) => { }, (_, _) => throw new InvalidOperationException("The log is closed"));
        bench.WaitRunning();
        bench.Inject("clock:+40%");
        bench.ExpectFault(ModuleId.Clock);
        Assert.Contains("The log is closed", Assert.Throws<BenchException>(() => bench.ExpectNoFault()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void What_a_module_throws_is_in_its_failure()
    {
        using TestBench bench = Bench((_, supervisor) =>
            supervisor.Add(new ScriptedModule((call, _) => call < 3 ? TmStatus.Passed : throw new InvalidOperationException("No table"))));
        Assert.Contains("No table", Assert.Throws<BenchException>(() => bench.ExpectNoFault(Ms(1000))).Message, StringComparison.Ordinal);
        bench.ExpectFault(ModuleId.User, FaultReason.ModuleThrew);
        bench.ExpectNoFault();
    }

    [Fact]
    public void A_timer_is_refused_but_not_one_that_the_test_itself_sets()
    {
        using var timer = new Timer(_ => { });
        using TestBench innocent = Bench((_, _) => { }), bench = Bench((_, _) => timer.Change(5000, Timeout.Infinite));
        timer.Change(5000, Timeout.Infinite);
        innocent.WaitRunning();
        BenchException refusal = Assert.Throws<BenchException>(() => bench.WaitRunning());
        Assert.Contains("TestBench.Application", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_driver_sees_a_device_for_as_long_as_it_is_on_the_chips_bus()
    {
        I2cDevice i2c = null;
        SpiDevice spi = null;
        var device = new RegisterDevice();
        using TestBench bench = Bench((io, _) => (i2c, spi) = (io.OpenI2c(1, 0x60), io.OpenSpi(2, "PB12")));
        bench.WaitRunning();
        using (bench.Chip.I2c(1).Attach(0x60, device))
        using (bench.Chip.Spi(2).Attach(new Pin(28), device))
        {
            i2c.Write([0x10, 0xAB]);
            spi.Write([0x11, 0xCD]);
        }

        Assert.Equal((0xAB, 0xCD), (device[0x10], device[0x11]));
        Assert.Throws<IOException>(() => i2c.Write([0x10, 0]));
        Assert.Throws<IOException>(() => spi.Write([0x11, 0]));
    }

    private static TestBench Bench(Action<HostedIo, Supervisor> setUp, FailSafeHandler handler = null) => TestBench.Hosted(
        io =>
        {
            var supervisor = new Supervisor(io.Board, 1000, handler ?? io.PrintFault);
            setUp(io, supervisor);
            return new(supervisor, supervisor.Start, () => supervisor.Step());
        },
        Mixer.Board);
}
