using System.CommandLine;
using System.Xml;
using System.Xml.Linq;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Runs;

/// <summary>The file that <c>--junit</c> writes.</summary>
internal static class JUnitFile
{
    private const string Suite = "NFUnitTest";

    public static Option<string> Option() =>
        new("--junit")
        {
            Description = "Write the unit-test launcher's results as JUnit XML. The run fails if no test ran.",
            HelpName = "FILE.xml",
        };

    /// <summary>Refuses a bad name before the run. The extension keeps a forgotten name from overwriting an image.</summary>
    public static OutputFile? Check(string? path, IEnumerable<string?> inputs) => path is null ? null
        : path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) ? OutputFile.Check(path, [.. inputs])
        : throw new InputException($"--junit: '{path}' is not an .xml file.");

    public static void Write(OutputFile file, DeviceRun run)
    {
        LauncherResult[] tests = [.. run.Tests];

        // What went wrong outside a test is a case of its own, so that the file is never green when the run is not.
        FirmwareFailure[] errors = [.. run.Failures.Where(failure => LauncherResult.Parse(failure.Message)?.Outcome != TestOutcome.Failed)];
        var suite = new XStreamingElement(
            "testsuite",
            new XAttribute("name", Suite),
            new XAttribute("tests", tests.Length + errors.Length),
            new XAttribute("failures", tests.Count(test => test.Outcome == TestOutcome.Failed)),
            new XAttribute("errors", errors.Length),
            new XAttribute("skipped", tests.Count(test => test.Outcome == TestOutcome.Skipped)),
            Time(run.Now),
            tests.Select(test => Case(test.ClassName, test.Name, test.Duration, test.Outcome switch
            {
                TestOutcome.Failed => Detail("failure", test.Message!),
                TestOutcome.Skipped => Detail("skipped", test.Message!),
                _ => null,
            })),
            errors.Select(error =>
                Case(Suite, error.Cause.ToString(), null, Detail("error", $"{error.Message} {error.Explanation}".TrimEnd()))),
            SystemOut(run.Lines));
        file.Write(new XStreamingElement("testsuites", suite).Save);
    }

    /// <summary>Each step is a case. Those after a step that did not hold are skipped.</summary>
    public static void Write(OutputFile file, ScenarioResult result, IEnumerable<DebugLine> lines)
    {
        Scenario scenario = result.Scenario;
        var suite = new XStreamingElement(
            "testsuite",
            new XAttribute("name", Legal(scenario.Name)),
            new XAttribute("tests", scenario.Steps.Count),
            new XAttribute("failures", result.Passed ? 0 : 1),
            new XAttribute("errors", 0),
            new XAttribute("skipped", scenario.Steps.Count - result.Steps.Count),
            Time(result.Steps[^1].End),
            scenario.Steps
                .Select((step, index) => (Name: $"line {step.Line}: {step.Text}", Ran: result.Steps.ElementAtOrDefault(index)))
                .Select(step => Case(
                    scenario.Name, step.Name, step.Ran?.End - step.Ran?.Start,
                    step.Ran is null ? Detail("skipped", "An earlier step did not hold.")
                        : step.Ran.Problem is null ? null
                        : Detail("failure", result.Message!))),
            SystemOut(lines));
        file.Write(new XStreamingElement("testsuites", suite).Save);
    }

    // Line by line, since a long run's may be more than memory holds.
    private static XStreamingElement SystemOut(IEnumerable<DebugLine> lines) =>
        new("system-out", lines.Select((line, index) => (index == 0 ? "" : "\n") + Legal(line.Text)));

    private static XElement Case(string className, string name, TimeSpan? duration, XElement? detail) =>
        new(
            "testcase",
            new XAttribute("classname", Legal(className)),
            new XAttribute("name", Legal(name)),
            duration is TimeSpan time ? Time(time) : null,
            detail);

    private static XElement Detail(string kind, string message) => new(kind, new XAttribute("message", Legal(message)));

    private static XAttribute Time(TimeSpan time) => new("time", Math.Round((decimal)time.TotalSeconds, 3));

    /// <summary>XML has no way to write most control characters.</summary>
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune =>
            !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : $"\\x{rune.Value:X2}"));
}
