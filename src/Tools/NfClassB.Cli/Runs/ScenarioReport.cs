using NfClassB.Testing;

namespace NfClassB.Cli.Runs;

/// <summary>What became of a scenario's steps, for a person and for <c>--json</c>.</summary>
internal static class ScenarioReport
{
    /// <param name="more">What follows the verdict on its line.</param>
    public static void Print(TextWriter output, ScenarioResult result, string more = "")
    {
        output.WriteLine($"Scenario: {Words.Printable(result.Scenario.Name)}");
        foreach (StepResult step in result.Steps)
        {
            output.WriteLine(
                $"  {(step.Problem is null ? "ok" : "FAILED"),-6} {Words.Of(step.End),9}  line {step.Step.Line,-3} {step.Step.Text}");
            if (step is { Problem: null, Warning: string warning })
            {
                output.WriteLine($"         {warning}");
            }
        }

        output.WriteLine(Words.Printable(result.Verdict) + more);
    }

    public static object Json(ScenarioResult result) => new
    {
        result.Scenario.Name,
        File = result.Scenario.Path,
        Result = result.Passed ? "passed" : "failed",
        FailedStep = result.Failed?.Number,
        FailedLine = result.Failed?.Step.Line,
        result.Message,
        Steps = result.Scenario.Steps.Select((step, index) => (Step: step, Ran: result.Steps.ElementAtOrDefault(index))).Select(entry => new
        {
            Step = entry.Step.Name,
            entry.Step.Line,
            Result = entry.Ran is null ? "notRun" : entry.Ran.Problem is null ? "passed" : "failed",
            StartSeconds = entry.Ran is null ? (double?)null : RunJson.Seconds(entry.Ran.Start),
            EndSeconds = entry.Ran is null ? (double?)null : RunJson.Seconds(entry.Ran.End),
            Message = entry.Ran?.Problem,
            entry.Ran?.Warning,
        }),
    };
}
