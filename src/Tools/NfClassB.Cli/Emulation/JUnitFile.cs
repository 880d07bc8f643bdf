using System.Xml;
using System.Xml.Linq;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Emulation;

/// <summary>The file that <c>emulate --junit</c> writes.</summary>
internal static class JUnitFile
{
    private const string Suite = "NFUnitTest";

    /// <summary>Refuses a bad name before the run. The extension keeps a forgotten name from overwriting an image.</summary>
    public static void CheckName(string path)
    {
        if (!path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"--junit: '{path}' is not an .xml file in a directory that exists.");
        }
    }

    public static void Write(string path, FirmwareRun run)
    {
        LauncherResult[] tests = [.. run.Tests];

        // What went wrong outside a test is a case of its own, so that the file is never green when the run is not.
        FirmwareFailure[] errors = [.. run.Failures.Where(failure => LauncherResult.Parse(failure.Message)?.Outcome != TestOutcome.Failed)];
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", Suite),
            new XAttribute("tests", tests.Length + errors.Length),
            new XAttribute("failures", tests.Count(test => test.Outcome == TestOutcome.Failed)),
            new XAttribute("errors", errors.Length),
            new XAttribute("skipped", tests.Count(test => test.Outcome == TestOutcome.Skipped)),
            Time(run.Board.Now),
            tests.Select(test => Case(test.ClassName, test.Name, test.Duration, test.Outcome switch
            {
                TestOutcome.Failed => Detail("failure", test.Message!),
                TestOutcome.Skipped => Detail("skipped", test.Message!),
                _ => null,
            })),
            errors.Select(error => Case(Suite, error.Cause.ToString(), null, Detail("error", error.Message))),
            new XElement("system-out", Legal(string.Join('\n', run.Lines.Select(line => line.Text)))));
        ImageWriter.Replace(path, new XDocument(new XElement("testsuites", suite)).Save);
    }

    private static XElement Case(string className, string name, TimeSpan? duration, XElement? detail) =>
        new("testcase", new XAttribute("classname", Legal(className)), new XAttribute("name", Legal(name)), duration is TimeSpan time ? Time(time) : null, detail);

    private static XElement Detail(string kind, string message) => new(kind, new XAttribute("message", Legal(message)));

    private static XAttribute Time(TimeSpan time) => new("time", Math.Round((decimal)time.TotalSeconds, 3));

    /// <summary>XML has no way to write most control characters.</summary>
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : $"\\x{rune.Value:X2}"));
}
