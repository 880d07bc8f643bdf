namespace NfClassB.Testing;

/// <summary>The step <c>repeat</c>. It runs its steps some times in turn or, with <c>every</c>, beside the steps that follow it.</summary>
internal static class Repeat
{
    public const string Name = "repeat";

    // Each round is a line of the report, and a case of a JUnit file.
    private const int MostSteps = 10_000;

    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(1);
    private static readonly string[] Inputs =
    [
        "delay", "set-pin", "pulse", "set-voltage", "set-temperature", "write-serial", "set-register",
        "unplug", "short", "freeze", "restore",
    ];

    public static Step[] WrittenOut(Parameters p)
    {
        int times = p.Find("times")?.Integer(1, MostSteps) ?? throw p.Error("needs 'times', or 'every' with a time.");
        int before = p.Scope.RepeatedSteps;
        Step[] steps = StepsOf(p);
        if (before + ((long)times * steps.Length) > MostSteps)
        {
            throw p["times"].Error($"with this, the repeats come to over {MostSteps} steps. Repeat fewer times, or use 'every'.");
        }

        p.Scope.RepeatedSteps = before + (times * steps.Length);
        return
        [
            .. Enumerable.Range(1, times)
                .SelectMany(round => steps.Select(step => step with { Text = $"{step.Text}, round {round} of {times}" })),
        ];
    }

    public static Action<TestBench> InBackground(Parameters p)
    {
        TimeSpan period = p.Time("every") >= ShortestPeriod ? p.Time("every") : throw p["every"].Expected("at least 1ms");
        long times = p.Find("times")?.Integer(1, int.MaxValue) ?? long.MaxValue;
        Step[] steps = StepsOf(p);
        if (steps.FirstOrDefault(step => !Inputs.Contains(step.Name)) is Step other)
        {
            throw p["steps"].ErrorAt(other.Line, $"a repeat with 'every' cannot hold {other.Name}. Use {string.Join(", ", Inputs)}.");
        }

        if (steps.Sum(step => (double)step.Lasts.Ticks) > period.Ticks)
        {
            throw p["every"].Expected("no shorter than the delays in its steps together");
        }

        return bench => bench.Plant.Act(() => Play(bench, bench.Now, 0, 1));

        // Each time counts from the round's start, so that lateness does not add up.
        void Play(TestBench bench, TimeSpan start, int first, long round)
        {
            int next = first;
            for (; next < steps.Length && steps[next].Name != "delay"; next++)
            {
                steps[next].Run(bench);
            }

            if (next < steps.Length)
            {
                TimeSpan due = steps.Take(next + 1).Aggregate(start, (time, step) => time + step.Lasts);
                bench.Plant.Later(due, () => Play(bench, start, next + 1, round));
            }
            else if (round < times)
            {
                bench.Plant.Later(start + period, () => Play(bench, start + period, 0, round + 1));
            }
        }
    }

    private static Step[] StepsOf(Parameters p) =>
        StepList.Parse(p["steps"], p.Scope) is { Length: > 0 } steps ? steps : throw p["steps"].Error("there are no steps to repeat.");
}
