using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <param name="Text">The step on one line, as messages quote it.</param>
internal sealed record Step(string Name, int Line, string Text, Action<TestBench> Run)
{
    /// <summary>The time that passes in it if it holds, whatever the appliance does.</summary>
    public TimeSpan Lasts { get; init; }
}

/// <summary>A scenario file, checked in full before any of it runs. It can then run on any bench with the same board.</summary>
internal sealed record Scenario(string Path, string Name, IReadOnlyDictionary<string, Pin> Pins, IReadOnlyList<Step> Steps)
{
    private const int MostPinNames = 1000;

    private static readonly string[] Keys = ["name", "pins", "steps", "description", "version", "author", "diagram"];

    // Firmware makes its outputs safe first, and records the fault just after. A last step may end between the two.
    private static readonly TimeSpan RecordingTime = TimeSpan.FromMilliseconds(10);

    public bool InjectsFaults => Steps.Any(step => step.Name == StepForms.Inject);

    /// <exception cref="InputException">The file is bad. The message names the line.</exception>
    public static Scenario Load(string path, TestBench bench)
    {
        YamlField root = YamlFile.Read(path);
        var scope = new Scope(bench);
        var top = root.IsMapping
            ? new Parameters(root, "a scenario", root, Keys) { Scope = scope }
            : throw root.Error("a scenario starts with 'steps:', and lists its steps under that.");
        foreach ((YamlField key, YamlField value) in top.Find("pins")?.Pairs ?? [])
        {
            Pin pin = scope.PinOf(value);
            if (key.Word.Length == 0 || (BoardFile.ParsePin(key.Word) ?? pin) != pin || key.Word.All(char.IsAsciiDigit))
            {
                throw key.Error($"{value.Name} cannot be the name of {pin}. Write the name first, as in 'relay: PB8'.");
            }

            if (!scope.Pins.TryAdd(key.Word, pin) || scope.Pins.Count > MostPinNames)
            {
                throw key.Error(
                    scope.Pins.Count > MostPinNames ? $"there are over {MostPinNames} names." : $"the name {value.Name} is given twice.");
            }
        }

        Step[] steps = StepList.Parse(top["steps"], scope);
        TimeSpan end = bench.Now;
        if (steps.FirstOrDefault(step => (end += step.Lasts) > Timeline.Longest) is Step tooLate)
        {
            throw new InputException($"{path}, line {tooLate.Line}: this step would end at {Words.Span(end)}. {Timeline.LimitText}");
        }

        string name = top.Find("name") is { IsEmpty: false } given ? given.Word : System.IO.Path.GetFileName(path);
        return steps.Length > 0 ? new(path, name, scope.Pins, steps) : throw top["steps"].Error("there are no steps.");
    }

    /// <summary>Runs the steps until one does not hold. What they set stays in force.</summary>
    /// <param name="bench">The bench.</param>
    /// <param name="endsRun">Whether nothing follows, so that what has not happened by the end counts as a failure.</param>
    /// <param name="ifTimeless">How long to run after steps that pass no time, and so only set up the world.</param>
    /// <exception cref="InputException">A step turns out to make no sense, such as a weld where there is no wire.</exception>
    public ScenarioResult Run(TestBench bench, bool endsRun = false, TimeSpan ifTimeless = default)
    {
        NamePins(bench);
        List<StepResult> results = [];
        int lastToExpect =
            Steps.Index().LastOrDefault(step => step.Item.Name is StepForms.ExpectFault or StepForms.ExpectStoppedClock).Index;
        foreach ((int index, Step step) in Steps.Index())
        {
            TimeSpan start = bench.Now;
            string? problem = Attempt(step, () => step.Run(bench));
            bool isTimeless = bench.Now == (results.Count == 0 ? start : results[0].Start);
            if (problem is null && index == Steps.Count - 1)
            {
                problem = Attempt(step, () => End(bench, isTimeless, endsRun, ifTimeless));
            }

            // The run that follows steps which passed no time is no part of the last of them.
            results.Add(new(index + 1, step, start, isTimeless && problem is null ? start : bench.Now, problem));
            if (problem is null && index >= lastToExpect && bench.Log.Unexpected.FirstOrDefault() is Failure failure)
            {
                int during = Math.Max(0, results.FindLastIndex(result => result.Start < failure.Time));
                results[during] = results[during] with { Problem = problem = $"A failure came that no step expects. {failure}" };
            }

            if (problem is not null)
            {
                break;
            }
        }

        return bench.LastScenario = new(this, results);
    }

    public void NamePins(TestBench bench)
    {
        foreach ((string name, Pin pin) in Pins)
        {
            bench.NamePin(name, pin);
        }
    }

    private static void End(TestBench bench, bool isTimeless, bool endsRun, TimeSpan ifTimeless)
    {
        bench.Limit = null;
        bench.AdvanceUntil(
            () => bench.Log.HasUnexpected,
            isTimeless ? ifTimeless : bench.Host is null ? RecordingTime : TimeSpan.Zero);
        if (endsRun)
        {
            bench.Finish();
        }
    }

    private string? Attempt(Step step, Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (BenchException problem)
        {
            return problem.Message;
        }
        catch (InputException problem)
        {
            throw new InputException($"{Path}, line {step.Line}: {problem.Message}", problem);
        }
    }
}
