using System.Runtime.CompilerServices;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class LongRunTests : IDisposable
{
    private readonly TempDirectory _directory = new();
    private readonly TestBench _bench = Idle.Bench();

    public void Dispose()
    {
        _bench.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public void A_million_edges_go_into_both_traces_through_a_heap_that_could_not_hold_them()
    {
        string vcd = _directory.PathOf("run.vcd"), html = _directory.PathOf("run.html"), temporary = _directory.PathOf("tmp");
        Directory.CreateDirectory(temporary);
        EmulatePulses(["DOTNET_GCHeapHardLimit=0x3000000", $"TMPDIR={temporary}"], "--vcd", vcd, "--html", html).Succeeded();
        Assert.Equal(500_201, File.ReadLines(vcd).Count(line => line == "1s4"));
        Assert.InRange(new FileInfo(html).Length, 1, 100_000);
        Assert.Empty(Directory.EnumerateFileSystemEntries(temporary));
    }

    [Fact]
    public void A_history_that_cannot_be_kept_ends_the_run_with_no_result()
    {
        ToolResult result = EmulatePulses([$"TMPDIR={_directory.PathOf("missing")}"]);
        Assert.Equal(3, result.ExitCode);
        Assert.Contains("name another directory in TMPDIR", result.Error);
    }

    [Fact]
    public void Old_entries_leave_memory_and_read_back_as_they_were()
    {
        const int Count = 10_000;
        static DebugLine Line(int i) => new(Ms(i), $"line {i} °\ud83d") { Port = i % 2 == 0 ? null : "USART2" };

        WeakReference[] first = [];
        _bench.Pulse("PA1", 8000);
        for (int i = 0; i < Count; i++)
        {
            _bench.Print(Line(i));
            _bench.SetVoltage("PA3", i / 4000.0);
            _bench.Plot("count", i);
            first = i == 0 ? FirstEntries() : first;
            _bench.Advance(Ms(1));
        }

        GC.Collect();
        Assert.All(first, entry => Assert.False(entry.IsAlive));
        _bench.Dispose();
        IEnumerable<int> all = Enumerable.Range(0, Count);
        Assert.True(all.Select(Line).SequenceEqual(_bench.Output));
        Assert.Equal(Line(4321), _bench.Output[4321]);
        Assert.True(all.Select(i => new Change(0, Ms(i), i)).SequenceEqual(_bench.Plotted));
        Assert.True(all.Select(i => (Ms(i), i / 4000.0)).SequenceEqual(_bench.AnalogInputs.Single(input => input.Name == "PA3").History));
        PinChange[] edges = [.. _bench.Chip.Gpio.History.Where(change => change.Pin == new Pin(1))];
        Assert.Equal(160_001, edges.Length);
        Assert.DoesNotContain(edges.Index(), edge => edge.Item.High != (edge.Index % 2 == 0)
            || Math.Abs(edge.Item.Time.Ticks - (625L * edge.Index)) > 1);
    }

    [Fact]
    public void Snapshots_restore_a_history_that_is_partly_in_its_file_in_any_order()
    {
        void Print(string text)
        {
            for (int i = 0; i < 5000; i++)
            {
                _bench.Print(new(_bench.Now, text));
            }
        }

        IEnumerable<(string, int)> Printed() => _bench.Output.CountBy(line => line.Text).Select(text => (text.Key, text.Value));

        Print("a");
        Action afterA = _bench.Snapshot();
        Print("b");
        Action afterB = _bench.Snapshot();
        afterA();
        Print("c");
        Assert.Equal([("a", 5000), ("c", 5000)], Printed());
        afterB();
        Assert.Equal([("a", 5000), ("b", 5000)], Printed());
    }

    [Fact]
    public void PWM_reads_back_from_the_file()
    {
        var change = new PinChange(new(175), true, Ms(1)) { Pwm = new(1999.5, 0.3) };
        for (int i = 0; i < 140_000; i++)
        {
            _bench.Chip.Gpio.Record(change, isEdge: false);
        }

        Assert.Equal(change, _bench.Chip.Gpio.History[1000]);
    }

    [Fact]
    public void Bytes_that_a_port_has_dropped_are_not_passed_over_in_silence()
    {
        SerialLine line = _bench.Line("USART2");
        line.Add("early"u8);
        line.Add(new byte[1 << 20]);
        line.Add("late"u8);
        Assert.Contains("were dropped", Assert.Throws<BenchException>(() => _bench.WaitSerial("early", "USART2", Ms(1))).Message);
        Assert.Contains("were dropped", Assert.Throws<BenchException>(() => _bench.ReadSerial("USART2")).Message);
        line.Add("next"u8);
        Assert.Equal("next"u8, _bench.ReadSerial("USART2"));
    }

    [Fact]
    public void A_hosted_appliance_that_never_ends_a_line_has_it_ended_as_firmware_has()
    {
        using TestBench bench = Mixer.Bench(_ => Console.Write(new string('.', 2 * 4096)));
        bench.WaitRunning();
        Assert.Equal([4096, 4096, "Mixer starts".Length], bench.Output.Select(line => line.Text.Length));
    }

    [Fact]
    public void A_call_that_would_pass_100_days_is_refused_before_any_time_passes()
    {
        for (int i = 0; i < 3; i++)
        {
            _bench.Advance(TimeSpan.FromDays(30));
        }

        // What is due after the end never comes.
        _bench.CutPowerAt(TimeSpan.FromDays(99), TimeSpan.FromDays(9));
        TimeSpan tooLong = TimeSpan.FromDays(20);
        Action[] calls =
        [
            () => _bench.Advance(tooLong), () => _bench.ExpectNoFault(tooLong), () => _bench.WaitPin("PA1", true, tooLong),
            () => _bench.Chip.Advance(tooLong), () => _bench.FirmwareRun.Run(tooLong),
        ];
        Assert.All(calls, call => Assert.Contains("ends 100 days after", Assert.Throws<InputException>(call).Message));
        Assert.Equal(TimeSpan.FromDays(90), _bench.Now);
        _bench.Advance(TimeSpan.FromDays(10));
        Assert.Equal(TimeSpan.FromDays(100), _bench.Now);
    }

    [Fact]
    public void A_scenario_that_would_pass_100_days_is_refused_before_its_first_step()
    {
        string path = _directory.PathOf("long.yaml");
        File.WriteAllLines(
            path, ["steps:", .. Enumerable.Repeat("  - delay: 24h", 100), "  - expect-pin: { pin: PA1, value: 0, for: 1s }"]);
        string message = Assert.Throws<InputException>(() => _bench.RunScenario(path)).Message;
        Assert.Contains("line 102", message);
        Assert.Contains("ends 100 days after", message);
        Assert.Equal(TimeSpan.Zero, _bench.Now);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference[] FirstEntries() => [new(_bench.Output[0]), new(_bench.Stimuli[0]), new(_bench.Chip.Gpio.History[0])];

    private ToolResult EmulatePulses(string[] environment, params string[] options)
    {
        string scenario = _directory.PathOf("pulse.yaml"), tool = typeof(Cli.Program).Assembly.Location;
        File.WriteAllText(scenario, "steps:\n  - pulse: { pin: PA1, frequency: 20kHz }\n  - delay: 25s\n");
        return Tool.Run("env", [.. environment, "dotnet", tool, "emulate", Idle.Image, "--scenario", scenario, .. options]);
    }
}
