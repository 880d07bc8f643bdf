using NfClassB.Monitors;
using NfClassB.Tests.Device;

namespace NfClassB.Tests.Monitors;

public class AnalogTests : MonitorTest
{
    private const int PA3 = 3, PC0 = 32, ChannelOfPA3 = 3, ChannelOfPC0 = 10, Reference = 17, Thermometer = 18;
    private const uint AdcSr = 0x40012000, AdcCr2 = 0x40012008, AdcSmpr1 = 0x4001200C, AdcSmpr2 = 0x40012010, AdcCcr = 0x40012304;

    private readonly AnalogMonitor _monitor;

    public AnalogTests() => _monitor = new();

    [Theory]
    [InlineData(3.01, true)]
    [InlineData(3.3, true)]
    [InlineData(3.59, true)]
    [InlineData(2.98, false)]
    [InlineData(3.62, false)]
    public void The_reference_passes_for_a_supply_within_the_limits(double supply, bool passes)
    {
        Chip.Adc.SupplyVolts = supply;
        Assert.Equal(
            passes ? (TmStatus.Passed, FaultReason.None) : (TmStatus.Failed, FaultReason.ReferenceImplausible),
            (_monitor.Run(), _monitor.Fault.Reason));
    }

    [Theory]
    [InlineData(0, 1376, 0)]
    [InlineData(3.3, 1652, 4095)]
    public void A_dead_reference_fails_and_no_sensor_is_trusted_afterwards(double volts, uint limit, uint counts)
    {
        AnalogSensor sensor = Pair();
        Chip.Adc[Reference] = volts;
        Assert.Equal(((uint)Reference, limit, counts), Details(Fails(_monitor, FaultReason.ReferenceImplausible)));
        Assert.False(sensor.TryRead(out _));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(7, 7)]
    [InlineData(16, 8)]
    [InlineData(17, 9)]
    [InlineData(32, 10)]
    [InlineData(37, 15)]
    public void A_sensor_reads_the_channel_of_its_pin(int pin, int channel)
    {
        AnalogSensor sensor = _monitor.AddSensor(pin, 100, 4000);
        Assert.Equal(3u, (Chip.Read32(Chip.Gpio.PortAddress(new(pin))) >> (2 * (pin % 16))) & 3);
        foreach (int counts in new[] { 100, 1234, 4000 })
        {
            Apply(channel, counts);
            Assert.Equal(counts, Read(sensor));
            Passes(_monitor);
        }
    }

    [Theory]
    [InlineData(4095, 4000)] // open
    [InlineData(0, 100)] // shorted
    [InlineData(4001, 4000)]
    [InlineData(99, 100)]
    public void An_open_or_shorted_sensor_fails_without_being_read(int counts, uint limit)
    {
        _monitor.AddSensor(PA3, 100, 4000);
        _monitor.AddChipThermometer();
        Apply(ChannelOfPA3, counts);
        Assert.Equal(((uint)ChannelOfPA3, limit, (uint)counts), Details(Fails(_monitor, FaultReason.SensorOutOfRange)));
    }

    [Fact]
    public void A_fault_that_only_the_application_saw_is_reported()
    {
        AnalogSensor sensor = Pair();
        Apply(ChannelOfPC0, 4095);
        Assert.Equal((false, 0), (sensor.TryRead(out int counts), counts));
        Apply(ChannelOfPC0, 2000);
        Assert.Equal((uint)ChannelOfPC0, Fails(_monitor, FaultReason.SensorOutOfRange).Address);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Redundant_channels_fail_just_beyond_their_tolerance(int sign)
    {
        AnalogSensor sensor = Pair();
        Apply(ChannelOfPC0, 2000 + (sign * 50));
        Assert.Equal(2000 + (sign * 25), Read(sensor));
        Apply(ChannelOfPC0, 2000 + (sign * 51));
        Assert.Equal(((uint)ChannelOfPC0, 2000u, (uint)(2000 + (sign * 51))), Details(Fails(_monitor, FaultReason.ChannelsDisagree)));
    }

    [Fact]
    public void A_step_between_the_two_conversions_is_no_disagreement()
    {
        AnalogSensor sensor = Pair();
        SwitchAtEachAccess(() =>
        {
            ApplyToBoth(1000);
            return (() => Assert.Contains(Read(sensor), new[] { 1000, 3000 }), () => ApplyToBoth(3000), () => Passes(_monitor));
        });
    }

    [Fact]
    public void A_conversion_by_the_runtimes_driver_spoils_no_reading()
    {
        ChipThermometer thermometer = _monitor.AddChipThermometer();
        void Driver()
        {
            // What System.Device.Adc leaves behind after reading an internal channel.
            Chip.Write32(AdcSr, 0);
            Chip.Write32(AdcSmpr1, 0);
            Chip.Write32(AdcSmpr2, 0);
            Chip.Write32(AdcCr2, 0);
            Chip.Write32(AdcCr2, 1);
            Chip.Write32(AdcCcr, 1 << 16);
        }

        SwitchAtEachAccess(() => (() => Assert.Equal(25, Read(thermometer)), Driver, () => Passes(_monitor)));
    }

    [Fact]
    public void A_reading_taken_with_the_drivers_short_sampling_time_is_not_used()
    {
        AnalogSensor sensor = _monitor.AddSensor(PA3, 100, 4000);
        void Driver()
        {
            Chip.Write32(AdcSmpr1, 0);
            Chip.Write32(AdcSmpr2, 0);
        }

        // The pin shows a plausible but wrong voltage for as long as the driver's settings stand.
        Chip.Core.HostedCallStarting += () => Apply(ChannelOfPA3, Chip.Read32(AdcSmpr1) == 0 ? 1500 : 2000);
        SwitchAtEachAccess(() => (() => Assert.Equal(2000, Read(sensor)), Driver, () => Passes(_monitor)));
    }

    [Fact]
    public void A_thread_that_comes_back_and_chooses_its_own_channel_does_not_give_this_one_its_result()
    {
        const uint AdcJsqr = 0x40012038;
        AnalogSensor sensor = _monitor.AddSensor(PA3, 100, 4000);
        Apply(ChannelOfPA3, 2000);
        Apply(ChannelOfPC0, 1000);
        Assert.Equal(TmStatus.Passed, _monitor.Run());
        int intrusions = 0;
        Chip.Core.HostedCallStarting += () =>
        {
            if (Chip.Read32(AdcJsqr) == ChannelOfPA3 << 15 && intrusions++ == 0)
            {
                Chip.Write32(AdcJsqr, ChannelOfPC0 << 15);
            }
        };
        Chip.Write32(AdcJsqr, 0);
        Assert.Equal((true, 2000), (sensor.TryRead(out int counts), counts));
        Assert.NotEqual(0, intrusions);
    }

    [Fact]
    public async Task Threads_that_convert_at_once_each_get_their_own_channel()
    {
        Apply(ChannelOfPA3, 1000);
        Apply(ChannelOfPC0, 3000);
        AnalogSensor[] sensors = [_monitor.AddSensor(PA3, 100, 4000), _monitor.AddSensor(PC0, 100, 4000)];
        int[][] readings = await Task.WhenAll(sensors.Select(sensor => Task.Factory.StartNew(
            () => Enumerable.Range(0, 300).Select(_ => Read(sensor)).Distinct().ToArray(),
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));
        Assert.Equal([[1000], [3000]], readings);
    }

    [Fact]
    public void A_thread_that_is_switched_out_in_a_conversion_neither_holds_up_a_step_nor_takes_its_result()
    {
        Apply(ChannelOfPA3, 1000);
        Apply(ChannelOfPC0, 3000);
        _monitor.AddSensor(PC0, 2900, 3100);
        AnalogSensor sensor = _monitor.AddSensor(PA3, 100, 4000);
        void Step()
        {
            Assert.False(Monitor.IsEntered(Tamper.Get(_monitor, "_latch")));
            Passes(_monitor);
        }

        SwitchAtEachAccess(() => (() => Assert.Equal(1000, Read(sensor)), Step, () => Passes(_monitor)));
    }

    [Fact]
    public void An_adc_that_stops_fails_though_its_last_result_was_good()
    {
        Passes(_monitor);
        Chip.Write32(AdcCr2, 0);
        Fails(_monitor, FaultReason.AdcNoResult);
    }

    [Theory]
    [InlineData(-40, 3.3)]
    [InlineData(25, 3.05)]
    [InlineData(125, 3.55)]
    public void The_chip_thermometer_reads_celsius_at_any_supply(int celsius, double supply)
    {
        ChipThermometer thermometer = _monitor.AddChipThermometer();
        (Chip.Adc.SupplyVolts, Chip.Adc[Thermometer]) = (supply, 0.76 + (0.0025 * (celsius - 25)));
        Assert.InRange(Read(thermometer), celsius - 1, celsius + 1);
        Chip.Adc[Thermometer] = 0;
        Assert.False(thermometer.TryRead(out _));
        Fails(_monitor, FaultReason.SensorOutOfRange);
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        Refuses("minSupplyMillivolts", () => new AnalogMonitor(3, 4));
        Refuses("maxSupplyMillivolts", () => new AnalogMonitor(3300, 3000));
        Refuses("pin", () => _monitor.AddSensor(8, 100, 4000));
        Refuses("maxCounts", () => _monitor.AddSensor(PA3, 100, 4096));
        Refuses("secondPin", () => _monitor.AddRedundantSensor(PA3, PA3, 100, 4000, 50));
        Refuses("toleranceCounts", () => _monitor.AddRedundantSensor(PA3, PC0, 100, 4000, 3900));
        Passes(_monitor);
    }

    private static int Read(AnalogSensor sensor) => sensor.TryRead(out int counts) ? counts : int.MinValue;

    private static int Read(ChipThermometer thermometer) => thermometer.TryRead(out int celsius) ? celsius : int.MinValue;

    private void Apply(int channel, int counts) => Chip.Adc[channel] = Chip.Adc.SupplyVolts * counts / 4095;

    private void ApplyToBoth(int counts)
    {
        Apply(ChannelOfPA3, counts);
        Apply(ChannelOfPC0, counts);
    }

    private AnalogSensor Pair()
    {
        ApplyToBoth(2000);
        return _monitor.AddRedundantSensor(PA3, PC0, 100, 4000, 50);
    }
}
