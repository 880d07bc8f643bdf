using System.Text;
using System.Text.Json;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.Tests.VirtualBoard;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Emulation;

/// <summary>The emulate command and its run loop, on Images/firmware.c.</summary>
public sealed class EmulateTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    private static string Firmware => BareImage.Build("firmware.c");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void Healthy_firmware_passes_and_shows_its_output_and_led()
    {
        string output = Tool.NfClassB("emulate", Firmware, "--seconds", "1.05").Succeeded().Output;
        Assert.Contains("s] hello\n", output);
        Assert.Contains("LED PB0: off since 1.000 s, after 10 changes; last on for 0.100 s and off for 0.100 s.", output);
        Assert.Contains("Passed", output);
    }

    [Fact]
    public void A_reported_failure_gives_its_module_reason_and_address()
    {
        JsonElement json = Failed("selfTest", "--fault", "ram:0x20010000:3:stuck1@0.25");
        Assert.Equal(("ram", "NotInitialized", "0x20010000"), (Text(json, "module"), Text(json, "reason"), Text(json, "address")));
        Assert.InRange(json.GetProperty("failures")[0].GetProperty("seconds").GetDouble(), 0.3, 0.31);
    }

    [Fact]
    public void A_hang_starves_the_watchdog_while_interrupts_run_and_the_reset_ends_it()
    {
        JsonElement json = Failed("watchdogReset", "--fault", "hang@0.15", "--seconds", "2");
        JsonElement reset = Assert.Single(json.GetProperty("resets").EnumerateArray());
        Assert.Equal(("watchdog", "independentWatchdog"), (Text(json, "module"), Text(reset, "cause")));
        Assert.Equal(0.6, reset.GetProperty("seconds").GetDouble(), 0.002);
        Assert.InRange(json.GetProperty("leds")[0].GetProperty("changes").GetInt32(), 19, 20);
        Assert.Equal(["hello", "hello"], Lines(json));
    }

    [Fact]
    public void A_hang_that_outlasts_the_run_is_no_pass() => Failed("hang", "--fault", "hang@0.9");

    [Fact]
    public void A_bus_fault_fails_the_run() =>
        Assert.Contains("DataBusError", Failed("fault", "--fault", "flash:0x08004000:31:flip").GetRawText());

    [Fact]
    public void A_lock_up_is_told_apart_from_the_fault_that_led_to_it() =>
        Assert.Equal(
            "lockUp",
            Text(
                Failed("fault", "--fault", "flash:0x08000004:0:flip", "--fault", "flash:0x0800000C:0:flip").GetProperty("failures")[1],
                "cause"));

    [Fact]
    public void Firmware_that_halts_with_interrupts_masked_is_no_pass()
    {
        // A stack pointer, a reset vector, and then NOP or CPSID I before a branch to itself.
        ToolResult Boot(byte low, byte high) =>
            Tool.NfClassB("emulate", Place(0x08000000, [0, 4, 0, 0x20, 9, 0, 0, 8, low, high, 0xFE, 0xE7]));
        Assert.Contains("printed nothing", Boot(0x00, 0xBF).Succeeded().Output);
        Assert.Equal(1, Boot(0x72, 0xB6).ExitCode);
    }

    [Fact]
    public void A_stuck_register_acts_from_reset() => Failed("fault", "--fault", "reg:msp:28:stuck1");

    [Fact]
    public void A_fast_clock_speeds_the_blink_up()
    {
        JsonElement led = Tool.NfClassB("emulate", Firmware, "--fault", "clock:+25%", "--json").Succeeded().Json.GetProperty("leds")[0];
        Assert.Equal(0.08, led.GetProperty("lastHighSeconds").GetDouble(), 0.0001);
    }

    [Fact]
    public void An_unmodelled_access_is_shown() =>
        Assert.Contains(
            "Not modelled: read of 0x40006400",
            Tool.NfClassB("emulate", Firmware, Place(0x08004000, BitConverter.GetBytes(0x40006400))).Succeeded().Output);

    [Fact]
    public void Messages_are_decoded_across_packets_and_other_packets_are_hidden()
    {
        string script = Place(
            0x08005000,
            [.. Packet(1, "one "u8), .. Packet(0x20000, "hidden\n"u8), .. Packet(1, "line é\r\n"u8), .. "NFP plain\nunfinished"u8]);
        Assert.Equal(
            ["hello", "one line é", "NFP plain", "unfinished"],
            Lines(Tool.NfClassB("emulate", Firmware, script, "--json").Succeeded().Json));
    }

    [Fact]
    public void Colours_are_left_out_and_a_line_may_end_in_cr_alone() =>
        Assert.Equal(
            ["hello", "red", "plain"],
            Lines(Tool.NfClassB("emulate", Firmware, Say("\e[31mred\e[0m\rplain\r"), "--json").Succeeded().Json));

    [Theory]
    [InlineData("high", "the user button, PC13, was held at reset")]
    [InlineData("low", "missing or damaged")]
    public void A_booter_that_stays_in_charge_is_put_down_to_the_button_if_that_was_held(string level, string reason)
    {
        byte[] answer = Packet(0, [1, 0, 1, 0, 0, 0, 0, 0]);
        answer[24] = 2; // The flag of a reply
        string scenario = _directory.PathOf("button.yaml");
        File.WriteAllText(scenario, $"steps:\n- set-pin: {{ pin: PC13, value: {level} }}\n- delay: 50ms");
        Assert.Contains(reason, Tool.NfClassB("emulate", Firmware, Place(0x08005000, answer), "--scenario", scenario).Output);
    }

    [Fact]
    public void Control_characters_do_not_reach_the_terminal() =>
        Assert.Contains(@"\x1B[2J[red]", Tool.NfClassB("emulate", Firmware, Say("\u001B[2J[red]\n")).Succeeded().Output);

    [Theory]
    [InlineData("NfClassB ERROR module=scheduler reason=101\n", "defensiveError")]
    [InlineData("Last run: NfClassB FAILED module=cpu register=r4", "selfTest")]
    [InlineData("nanoCLR (Build 1)\nReady.\n Uncaught exception \r\n", "unhandledException")]
    [InlineData("nanoCLR (Build 1)\nLink failure: some assembly references cannot be resolved!!\nReady.\n", "notStarted")]
    [InlineData("nanoCLR (Build 1)\nReady.\nCannot find any entrypoint!\n", "notStarted")]
    [InlineData("nanoCLR (Build 1)\n", "notStarted")]
    public void Bad_news_in_the_output_fails_the_run(string text, string cause) => Failed(cause, Say(text), "--seconds", "3");

    [Fact]
    public void A_caught_exception_and_an_application_error_code_do_not() =>
        Tool.NfClassB(
            "emulate",
            Firmware,
            Say("nanoCLR (Build 1)\nReady.\n    ++++ Exception System.Exception - 0x00000000 (1) ++++\nError: a3000000\n")).Succeeded();

    [Theory]
    [InlineData("--fault", "ram:0:0:stuck1", "Bad fault")]
    [InlineData("--fault", "hang@5", "after the run ends")]
    [InlineData("--seconds", "0", "--seconds")]
    [InlineData("--seconds", "NaN", "--seconds")]
    [InlineData("--board", "nonesuch", "nonesuch")]
    public void Bad_options_exit_2(string option, string value, string message)
    {
        ToolResult result = Tool.NfClassB("emulate", Firmware, option, value);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error);
    }

    [Theory]
    [InlineData(0x08010000, "no vector table")]
    [InlineData(0x20000000, "not inside the flash")]
    public void An_image_that_cannot_boot_exits_2(uint address, string message)
    {
        ToolResult result = Tool.NfClassB("emulate", Place(address, [1, 2, 3, 4, 5, 6, 7, 8]));
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void A_run_without_a_bench_finds_a_line_once()
    {
        using var board = new Stm32F4(BareImage.Board);
        var run = new FirmwareRun(board, ImageReader.Read([Firmware], board.Description));
        Assert.NotNull(run.RunToLine(line => line == "hello", TimeSpan.FromSeconds(1)));
        Assert.Null(run.RunToLine(line => line == "hello", TimeSpan.FromSeconds(0.1)));
    }

    [Fact]
    public void A_restored_run_repeats_itself_exactly()
    {
        using var bench = TestBench.Firmware(Firmware);
        bench.WaitSerial("hello");
        Action restore = bench.Snapshot();

        var healthy = Continue();
        Assert.Equal(2, Continue("hang", "ram:0x20010000:0:stuck1@0.7").Causes);
        Assert.Equal(healthy, Continue());
        Assert.Equal(0, healthy.Causes);

        (long Instructions, TimeSpan Now, int Lines, int Changes, int Causes) Continue(params string[] faults)
        {
            restore();
            Array.ForEach(faults, fault => bench.Inject(fault));
            bench.Advance(TimeSpan.FromSeconds(1));
            int causes = bench.FirmwareRun.Failures.DistinctBy(failure => failure.Cause).Count();
            return (bench.Chip.Core.Instructions, bench.Now, bench.Output.Count, bench.Chip.Gpio.History.Count, causes);
        }
    }

    private static string Text(JsonElement json, string key) => json.GetProperty(key).GetString();

    private static string[] Lines(JsonElement json) => [.. json.GetProperty("output").EnumerateArray().Select(line => Text(line, "text"))];

    private static byte[] Packet(uint command, ReadOnlySpan<byte> payload) =>
        [
            .. "NFPKTV1\0"u8, .. new byte[8], .. BitConverter.GetBytes(command),
            .. new byte[8], .. BitConverter.GetBytes(payload.Length), .. payload,
        ];

    private static JsonElement Failed(string cause, params string[] arguments)
    {
        ToolResult result = Tool.NfClassB(
            ["emulate", Firmware, .. arguments, .. arguments.Contains("--seconds") ? (string[])[] : ["--seconds", "1.05"], "--json"]);
        Assert.True(result.ExitCode == 1, result.Output + result.Error);
        Assert.Equal(("failed", cause), (Text(result.Json, "result"), Text(result.Json, "cause")));
        return result.Json;
    }

    private string Say(string text) => Place(0x08005000, Encoding.UTF8.GetBytes(text));

    private string Place(uint address, byte[] bytes)
    {
        string path = _directory.PathOf($"{address:X}.bin");
        File.WriteAllBytes(path, bytes);
        return $"{path}@0x{address:X8}";
    }
}
