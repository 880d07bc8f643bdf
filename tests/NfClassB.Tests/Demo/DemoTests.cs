using System.Text.Json;
using NfClassB.Appliance;
using NfClassB.Cli.Demo;
using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Tests.Demo;

public class DemoTests
{
    [Theory]
    [InlineData("NUCLEO-F429ZI", 0x40000)]
    [InlineData("NUCLEO-F411RE", 0x20000)]
    public void A_healthy_board_passes_heats_and_blinks_quickly(string board, int ramBytes)
    {
        JsonElement json = Tool.NfClassB("demo", "--board", board, "--seconds", "0.7", "--json").Succeeded().Json;
        Assert.Equal("passed", Text(json, "result"));
        Assert.False(json.TryGetProperty("module", out _));
        Assert.Equal(ramBytes, json.GetProperty("coverage").GetProperty("ramBytes").GetInt32());
        Assert.All(json.GetProperty("modules").EnumerateArray(), module => Assert.True(module.GetProperty("passes").GetInt32() >= 2));
        Assert.True(json.GetProperty("relay").GetProperty("on").GetBoolean());
        Assert.Equal(0.2, json.GetProperty("led").GetProperty("periodSeconds").GetDouble(), 0.01);
    }

    [Theory]
    [InlineData("flash:0x08010404:3:flip", "flash", "address", "0x08010400")]
    [InlineData("flash:0x080A0000:0:flip@0.2", "flash", "address", "0x080A0000")]
    [InlineData("ram:0x1000FFFC:31:stuck0", "ram", "address", "0x1000FFFC")]
    [InlineData("ram:0x20000000:0:stuck1@0.2", "ram", "address", "0x20000000")]
    [InlineData("line:0x20000000:17:stuck0@0.03", "ram", "reason", "RamAddressLine")]
    [InlineData("line:0x10000000:9:14:and@0.03", "ram", "reason", "RamAddressLine")]
    [InlineData("reg:r9:12:stuck0@0.2", "cpu", "register", "r9")]
    [InlineData("reg:msp:30:stuck1", "cpu", "register", "msp")]
    [InlineData("reg:s31:0:stuck1", "fpu", "register", "s31")]
    [InlineData("reg:fpscr:22:stuck1", "fpu", "register", "fpscr")]
    [InlineData("clock:+40%", "clock", "reason", "ClockFrequency")]
    [InlineData("hang", "watchdog", "reason", "WatchdogExpired")]
    [InlineData("hang@0.2", "watchdog", "reason", "WatchdogExpired")]
    public void A_fault_is_named_and_ends_with_the_relay_off_and_the_failure_blink(string fault, string module, string key, string value)
    {
        ToolResult result = Tool.NfClassB("demo", "--fault", fault, "--json");
        JsonElement json = result.Json;
        Assert.Equal((1, "failed", module, value), (result.ExitCode, Text(json, "result"), Text(json, "module"), Text(json, key)));
        Assert.False(json.GetProperty("relay").GetProperty("on").GetBoolean());
        Assert.Equal(2, json.GetProperty("led").GetProperty("periodSeconds").GetDouble(), 0.01);
    }

    // The power-on test needs these, and does not survive a fault in them.
    [Theory]
    [InlineData("reg:r0:3:stuck1", "r0")]
    [InlineData("reg:psp:20:stuck1", "psp")]
    [InlineData("reg:r3:31:stuck1", "r3")]
    public void A_register_that_breaks_as_Main_begins_is_named(string fault, string register)
    {
        using var run = new HeaterRun(BoardFile.Load());
        run.Bench.WaitSerial("Ready.");
        run.Bench.Inject(fault);
        run.Bench.Advance(TimeSpan.FromSeconds(4.5));
        var report = DemoReport.Of(run, []);
        Assert.Equal(("failed", "cpu", register, false), (report.Result, report.Module, report.Register, report.Relay.On));
        Assert.Equal(2, report.Led.PeriodSeconds.Value, 0.01);
    }

    [Fact]
    public void It_runs_the_samples_own_Main_and_its_supervisor_is_running_within_a_tenth_of_a_second()
    {
        using var run = new HeaterRun(BoardFile.Load());
        run.Bench.WaitRunning(TimeSpan.FromSeconds(0.1));
        Assert.Contains(run.Bench.Output, line => line.Text.StartsWith("Start-up test passed: ", StringComparison.Ordinal));
        Assert.Equal(
            (Heater.RelayPin, Heater.EnablePin, Heater.ProcessSafetyTimeMs),
            (HeaterRun.Relay.Number, HeaterRun.Enable.Number, HeaterRun.ProcessSafetyTimeMs));
    }

    [Theory]
    [InlineData("USB")]
    [InlineData("UART7")]
    public void A_debug_port_that_is_not_modelled_does_not_matter(string port)
    {
        using var run = new HeaterRun(BoardFile.Load() with { DebugUart = port });
        run.Bench.WaitPin(HeaterRun.Relay, high: true, TimeSpan.FromSeconds(0.2));
    }

    [Theory]
    [InlineData("alias:0x20006080:0x2000B280:64", "RamCell")]
    [InlineData("line:0x20000000:17:stuck0", "RamCell")]
    [InlineData("reg:r0:3:stuck1", "CoreStopped")]
    public void A_fault_from_power_on_meets_the_power_on_test(string fault, string reason)
    {
        ToolResult result = Tool.NfClassB("demo", "--fault", fault, "--json");
        Assert.Equal((1, reason), (result.ExitCode, Text(result.Json, "reason")));
        Assert.False(result.Json.GetProperty("relay").TryGetProperty("sinceSeconds", out _));
    }

    [Fact]
    public void A_fault_at_the_very_end_still_gets_its_time_to_show()
    {
        ToolResult result = Tool.NfClassB("demo", "--fault", "ram:0x20000000:0:stuck1@0.29", "--seconds", "0.3");
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("module ram, address 0x20000000", result.Output, StringComparison.Ordinal);
        Assert.Contains("flashes once every 2.0 s", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_pass_says_so_when_a_fault_went_unnoticed() =>
        Assert.EndsWith(
            "Passed. The injected fault went unnoticed.\n",
            Tool.NfClassB("demo", "--board", "NUCLEO-F411RE", "--fault", "clock:+1%", "--seconds", "0.1").Succeeded().Output);

    [Theory]
    [InlineData("--fault", "ram:0x30000000:0:stuck1")]
    [InlineData("--fault", "melt")]
    [InlineData("--seconds", "0")]
    [InlineData("--board", "none")]
    public void Bad_input_exits_2(string option, string value) => Assert.Equal(2, Tool.NfClassB("demo", option, value).ExitCode);

    [Fact]
    public void A_defensive_error_blinks_once_in_four_seconds_until_the_button_clears_it()
    {
        using var run = new HeaterRun(BoardFile.Load("NUCLEO-F411RE"));
        run.Bench.WaitRunning();
        run.Bench.Inject("state:settings.added.items.2.thermometer.cold:0:flip");
        run.Bench.Advance(TimeSpan.FromSeconds(9));
        var report = DemoReport.Of(run, []);
        Assert.Equal(("analog", 128 + 16, "defensiveError", false), (report.Module, report.Code, report.Led.Pattern, report.Relay.On));
        Assert.Equal(4, report.Led.PeriodSeconds.Value, 0.01);

        run.Bench.Press("PC13", TimeSpan.FromMilliseconds(200));
        run.Bench.WaitPin(HeaterRun.Relay, high: true, TimeSpan.FromSeconds(1));
    }

    [Fact]
    public void A_board_with_too_much_ram_is_told_a_safety_time_that_does_and_is_not_far_too_long()
    {
        BoardDescription small = BoardFile.Load("NUCLEO-F411RE");
        BoardDescription board = small with { Ram = [.. small.Ram, new("SDRAM", 0xD0000000, 4 << 20)] };
        using var run = new HeaterRun(board);
        run.Bench.ExpectFault(ModuleId.Supervisor, FaultReason.SafetyTimeTooShort);
        Assert.Equal(2, DemoReport.Of(run, []).SafetyTimeNeededSeconds);

        using var bench = TestBench.Hosted(
            io =>
            {
                var supervisor = new Supervisor(io.Board, 2000, io.PrintFault, 20);
                return new(supervisor, supervisor.Start, () => supervisor.Step());
            },
            new HostedBoard(board));
        bench.WaitRunning();
        bench.ExpectNoFault(TimeSpan.FromSeconds(1.1));
    }

    [Fact]
    public void The_heater_regulates_and_trips_at_its_limit()
    {
        using var run = new HeaterRun(BoardFile.Load("NUCLEO-F411RE"));
        run.Bench.WaitRunning();
        Assert.Equal([true, true, false, false, true, false], ((int[])[25, 58, 63, 58, 50, 95]).Select(celsius =>
        {
            run.Bench.ExpectNoFault();
            run.Bench.SetTemperature(celsius);
            run.Bench.Advance(TimeSpan.FromSeconds(0.1));
            return run.Bench.IsHigh(HeaterRun.Relay);
        }).ToArray());
        run.Bench.ExpectFault(ModuleId.User, timeout: TimeSpan.Zero);
    }

    private static string Text(JsonElement json, string key) => json.GetProperty(key).GetString();
}
