namespace NfClassB.Tests.Device;

/// <summary>Every deadline rests on this count.</summary>
public sealed class TimebaseTests : IDisposable
{
    private const uint Tim5Cr1 = 0x40000C00, Tim5Psc = 0x40000C28, Tim5Arr = 0x40000C2C, Tim5Egr = 0x40000C14, RccCfgr = 0x40023808;

    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(Tim5Cr1, 0)]
    [InlineData(Tim5Psc, 999)]
    [InlineData(Tim5Arr, 999)]
    public void Start_mends_a_timer_that_other_code_has_set_up(uint register, uint value)
    {
        Timebase.Start(_bench.Hosted.Device);
        _bench.Chip.Write32(register, value);
        _bench.Chip.Write32(Tim5Egr, 1);
        AssertCountsMicroseconds();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(7)]
    public void It_counts_microseconds_whatever_divides_the_bus_clock(uint ppre1)
    {
        _bench.Chip.Write32(RccCfgr, (_bench.Chip.Read32(RccCfgr) & ~(7u << 10)) | (ppre1 << 10));
        AssertCountsMicroseconds();
    }

    [Fact]
    public void A_second_Start_leaves_the_count_running()
    {
        AssertCountsMicroseconds();
        Timebase.Start(_bench.Hosted.Device);
        Assert.InRange(Timebase.Microseconds, 10_000u, 11_000u);
    }

    private void AssertCountsMicroseconds()
    {
        Timebase.Start(_bench.Hosted.Device);
        uint before = Timebase.Microseconds;
        _bench.Chip.Advance(TimeSpan.FromMilliseconds(10));
        Assert.InRange(Timebase.Microseconds - before, 10_000u, 10_100u);
    }
}
