using System.Text.Json;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Testing;

public sealed class WokwiTests : WorldTest
{
    [Fact]
    public void Titles_and_other_names_for_keys_are_taken_and_a_parts_pin_can_be_mapped()
    {
        Bench.RunScenario(Save("""
            version: 1
            diagram: kitchen.json
            pins: { "lamp:A": PC1, "fan:A": PC2 }
            steps:
              - name: Switch the lamp on
                set-pin: { pin: PC1, value: 1 }
              - delay: 2000000ns
                name: Let it settle
              - expect-pin: { part-id: board, name: PC1, value: 1 }
              - expect-pin: { part-id: lamp, pin: A, expected: 1 }
              - expect-pin: { part-id: fan, name: A, value: 0 }
            """));
        Assert.Equal(0.002, Bench.LastScenario.Steps[^1].Start.TotalSeconds, 0.0001);
    }

    [Theory]
    [InlineData("expect-pin: { part-id: relay1, pin: 1, value: 0 }", "'1' is a pin of the part 'relay1'.* Name the chip's pin")]
    [InlineData("expect-pin: { part-id: lamp, name: A, value: 0 }", "add '\"lamp:A\": PB8' under 'pins'")]
    [InlineData("expect-pin: { pin: PA1, name: PA2, value: 0 }", "not both")]
    [InlineData("set-control: { part-id: dial, control: position, value: 0.5 }", "use 'set-voltage'")]
    [InlineData("take-screenshot: { part-id: lcd }", "no display. In place of take-screenshot, use")]
    [InlineData("touch-press: { part-id: lcd, x: 1, y: 2 }", "no touch screen. Use")]
    [InlineData("expect-chip-output: ready", "no custom chips. In place of")]
    [InlineData("open-the-door: now", "is not a step. Use delay")]
    [InlineData("{ name: one, Name: two }", "a step has one name")]
    public void What_the_bench_lacks_is_refused_with_what_to_write_and_no_wild_guess(string step, string message)
    {
        string refusal = Refusal($"steps:\n- {step}");
        Assert.Matches($"line 2: .*{message}", refusal);
        Assert.DoesNotContain("Did you mean", refusal);
    }

    [Fact]
    public void An_expectation_before_any_time_has_passed_gets_its_true_time_and_a_warning()
    {
        string[] Emulate(string steps) => ["emulate", BareImage.Build("recite.c"), "--scenario", Save($"steps: [{steps}]")];

        const string Low = "expect-pin: { pin: PB0, value: 0 }";
        Assert.Matches(@"ok +0\.000 s .*\n +Nothing had run yet", Tool.NfClassB(Emulate(Low)).Succeeded().Output);
        Assert.Contains("Nothing had run yet", Tool.NfClassB(Emulate("expect-pin: { pin: PB0, value: 1 }")).Output);
        JsonElement steps =
            Tool.NfClassB([.. Emulate($"{Low}, delay: 1ms, {Low}"), "--json"]).Json.GetProperty("scenario").GetProperty("steps");
        Assert.Equal(
            [true, false, false],
            steps.EnumerateArray().Select(step => step.TryGetProperty("warning", out JsonElement text) && text.GetString() is not null));
    }
}
