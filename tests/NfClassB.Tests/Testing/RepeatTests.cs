using NfClassB.Testing;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class RepeatTests : WorldTest
{
    [Fact]
    public void Rounds_nest_and_a_failure_names_its_line_and_its_round()
    {
        string message = Fails("""
            - set-voltage: { pin: PA3, value: 1V, over: 1s }
            - repeat:
                times: 5
                steps:
                  - repeat: { times: 2, steps: [press: { pin: PC1, for: 100ms }] }
                  - expect-voltage: { pin: PA3, below: 0.5V }
            """);
        Assert.Matches(@"line 7, step 10 \(expect-voltage: .*, round 3 of 5\)", message);
        Assert.Equal(3 * 2 * 2, Edges("PC1").Length);
    }

    [Fact]
    public void With_a_period_it_runs_beside_the_later_steps_for_its_rounds()
    {
        Run("""
            - repeat:
                every: 1s
                times: 3
                steps: [delay: 100ms, set-pin: { pin: PC1, value: 1 }, delay: 150ms, set-pin: { pin: PC1, value: 0 }]
            """);
        Assert.Equal(TimeSpan.Zero, Bench.Now);
        Bench.Advance(Ms(10_000));
        Assert.Equal([0.1, 0.25, 1.1, 1.25, 2.1, 2.25], Edges("PC1"));
    }

    [Fact]
    public void What_it_sends_meanwhile_does_not_make_a_wait_forget_an_answer()
    {
        Bench = Mixer.Bench();
        Run("""
            - wait-running
            - repeat: { every: 30ms, steps: [write-serial: { port: USART6, text: ab }] }
            - wait-serial: { text: ababab, timeout: 200ms }
            """);
        Assert.Empty(Bench.Stimuli);
    }

    [Fact]
    public void A_campaign_finds_a_fault_inside_a_repeat() =>
        Assert.True(Scenario.Load(Save("steps: [repeat: { times: 1, steps: [inject: hang] }]"), Bench).InjectsFaults);

    [Theory]
    [InlineData("{ times: 0, steps: [reset] }", "from 1 to 10000")]
    [InlineData("{ times: 99999999999, steps: [reset] }", "from 1 to 10000")]
    [InlineData("{ times: 200, steps: [repeat: { times: 200, steps: [reset] }] }", "over 10000 steps")]
    [InlineData("{ times: 2, steps: [] }", "no steps to repeat")]
    [InlineData("{ steps: [reset] }", "needs 'times'")]
    [InlineData("{ every: 0s, steps: [short: PA3] }", "at least 1ms")]
    [InlineData("{ every: 1s, steps: [delay: 2s] }", "no shorter than")]
    [InlineData("{ every: 1s, steps: [wait-running] }", "cannot hold wait-running")]
    public void A_bad_repeat_is_refused_with_its_line(string keys, string message) =>
        Assert.Matches($"line 2: .*{message}", Refusal($"steps:\n- repeat: {keys}"));
}
