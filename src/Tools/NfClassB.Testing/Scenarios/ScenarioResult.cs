namespace NfClassB.Testing;

/// <param name="Number">Counts from 1.</param>
/// <param name="Problem">What was seen instead. Null if the step held.</param>
internal sealed record StepResult(int Number, Step Step, TimeSpan Start, TimeSpan End, string? Problem)
{
    /// <summary>Null, unless the step judged a board that had not been powered.</summary>
    public string? Warning => End == TimeSpan.Zero && Step.Name.Split('-')[0] is "expect" or "wait"
        ? "Nothing had run yet: the board is powered when time first passes. Put a delay or a wait before this step."
        : null;
}

/// <param name="Steps">Those that ran.</param>
internal sealed record ScenarioResult(Scenario Scenario, IReadOnlyList<StepResult> Steps)
{
    public StepResult? Failed => Steps.FirstOrDefault(step => step.Problem is not null);

    public bool Passed => Failed is null;

    /// <summary>Names the step that did not hold, its line and what was seen. Null if all held.</summary>
    public string? Message =>
        Failed is StepResult failed
            ? $"{Scenario.Path}, line {failed.Step.Line}, step {failed.Number} ({failed.Step.Text}): "
                + $"{failed.Problem} {failed.Warning}".TrimEnd()
            : null;

    public string Verdict =>
        Failed is null
            ? $"Passed: {(Steps.Count == 1 ? "the step" : $"all {Steps.Count} steps")} held, with no unexpected failure."
            : $"Failed: {Message}";
}
