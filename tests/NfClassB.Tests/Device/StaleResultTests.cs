using NfClassB.VirtualBoard;
using static NfClassB.TmStatus;

namespace NfClassB.Tests.Device;

/// <summary>Each call has a fresh token, so a kernel that only repeats its last pass is not believed.</summary>
public sealed class StaleResultTests : IDisposable
{
    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void A_cpu_test_reports_error()
    {
        Assert.Equal(Passed, Bench.Ok(_bench.Scheduler.RunCpuTMCB));
        Freeze("nfcb_test_flags");
        Assert.Equal((Error, FaultReason.BadSignature), (Bench.Ok(_bench.Scheduler.RunCpuTMCB), _bench.Fault.Reason));
    }

    [Theory]
    [InlineData(ModuleId.Flash, "nfcb_test_flash")]
    [InlineData(ModuleId.Ram, "nfcb_test_ram")]
    public void A_memory_test_reports_error_and_stays_stuck_with_that_cause(ModuleId id, string kernel)
    {
        // The kernel is then the last native call of a step.
        _bench.Scheduler.Options = SchedulerOptions.SoftwareCrc;
        MemoryModule module = _bench.Module(id);
        Assert.Equal(PartialPassed, module.Start(new(module.Sections(0, 3), 1)).Run());
        Freeze(kernel);
        Assert.Equal([Error, Error, Error], [module.Run(), module.Run(), module.Reset()]);
        Assert.Equal((id, FaultReason.BadSignature), (_bench.Fault.Module, _bench.Fault.Reason));
    }

    [Fact]
    public void The_cpu_suite_reports_error() => AssertStale(Internals.CpuSuite(), "nfcb_test_cpu");

    [Fact]
    public void The_address_line_test_reports_error() =>
        AssertStale(Internals.AddressLineTest(_bench.Hosted.Device, _bench.Scheduler.CreateRamConfig(1).Subset), "nfcb_test_address_lines");

    [Fact]
    public void The_stack_test_reports_error()
    {
        _bench.Hosted.Host.Call("nfcb_paint_stacks");
        AssertStale(Internals.StackTest(), "nfcb_test_stacks");
    }

    [Fact]
    public void The_clock_test_reports_error() => AssertStale(new ClockTest(_bench.Hosted.Device), "nfcb_measure_clock");

    /// <summary>Replaces a kernel by one that returns what the last native call returned.</summary>
    private void Freeze(string kernel)
    {
        KernelHost host = _bench.Hosted.Host;

        // LDR R0, [PC, #4]; BX LR. The load counts from the word boundary at or below the instruction.
        byte[] code = [0x01, 0x48, 0x70, 0x47];
        uint entry = host.Image.Symbol(kernel).Address & ~1u;
        host.Board.Flash.Write(entry, code);
        host.Board.Flash.Write((entry & ~3u) + 8, BitConverter.GetBytes(host.Board.Core.Registers[CoreRegister.R0]));
    }

    private void AssertStale(ITestModule test, string kernel)
    {
        Assert.Equal(Passed, test.Run());
        Freeze(kernel);
        Assert.Equal((Error, FaultReason.BadSignature), (test.Run(), test.Fault.Reason));
    }
}
