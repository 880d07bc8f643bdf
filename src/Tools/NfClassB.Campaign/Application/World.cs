using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>What goes on around the appliance. It is played anew from power-on, in the healthy run and in each trial.</summary>
/// <param name="Play">Plays it, and throws <see cref="InputException"/> if an expectation does not hold.</param>
/// <param name="Replay">Plays it under a fault, where expectations are only waits.</param>
internal sealed record World(Action<TestBench> Play, Action<TestBench> Replay)
{
    private static readonly string[] Breaking = [StepForms.Inject, "weld", "unplug", "short", "freeze", "reset", "power-cycle"];

    public static World None { get; } = Of(_ => { });

    /// <summary>The scenario's file, if it comes from one.</summary>
    public string? Path { get; init; }

    /// <summary>The line from which the scenario breaks the appliance itself, and is not played. Null if all of it is.</summary>
    public int? LeftOutFrom { get; init; }

    /// <summary>A test's calls. Under a fault they end at the first expectation that does not hold.</summary>
    public static World Of(Action<TestBench> calls) => new(
        bench =>
        {
            if (Attempt(calls, bench) is string problem)
            {
                throw new InputException($"The world fails without a fault: {problem}");
            }
        },
        bench => Attempt(calls, bench));

    /// <summary>The steps of a scenario, up to the first that breaks the appliance.</summary>
    public static World Of(Scenario whole)
    {
        int count = HealthySteps(whole.Steps);
        Scenario healthy = whole with { Steps = [.. whole.Steps.Take(count)] };
        return new(bench => PlayStrictly(healthy, bench), bench => PlayLeniently(healthy, bench))
        {
            Path = whole.Path,
            LeftOutFrom = count < whole.Steps.Count ? whole.Steps[count].Line : null,
        };
    }

    // A fault that a scenario expects may come of any input. The last one before the expectation is taken for its cause.
    private static int HealthySteps(IReadOnlyList<Step> steps)
    {
        Step[] before = [.. steps.TakeWhile(step => step.Name is not (StepForms.ExpectFault or StepForms.ExpectStoppedClock))];
        int breaking = Array.FindIndex(before, step => Breaking.Contains(step.Name));
        return breaking >= 0 ? breaking
            : before.Length == steps.Count ? steps.Count
            : Math.Max(0, Array.FindLastIndex(before, step => step.Name.Split('-')[0] is not ("wait" or "expect" or "delay")));
    }

    private static void PlayStrictly(Scenario scenario, TestBench bench)
    {
        if (scenario.Run(bench).Message is string problem)
        {
            throw new InputException($"The scenario fails without a fault: {problem}");
        }
    }

    private static void PlayLeniently(Scenario scenario, TestBench bench)
    {
        scenario.NamePins(bench);
        foreach (Step step in scenario.Steps.TakeWhile(_ => !bench.IsCutShort))
        {
            Attempt(step.Run, bench);
        }
    }

    private static string? Attempt(Action<TestBench> calls, TestBench bench)
    {
        try
        {
            calls(bench);
            return null;
        }
        catch (BenchException problem)
        {
            return problem.Message;
        }
    }
}
