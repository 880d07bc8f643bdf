using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Runs;

/// <summary>The JSON keys that <c>emulate</c> and <c>monitor</c> share.</summary>
internal static class RunJson
{
    /// <param name="more">The command's own keys. Those that are null are left out.</param>
    public static OrderedDictionary<string, object?> Of(DeviceRun run, Symbols symbols, OrderedDictionary<string, object?> more)
    {
        var verdict = Verdict.Of(run);
        OrderedDictionary<string, object?> shared = new()
        {
            ["result"] = verdict is null ? "passed" : "failed",
            ["selfTest"] = run.SelfTest,
            ["cause"] = verdict?.First.Cause,
            ["module"] = verdict?.Module,
            ["reason"] = verdict?.Reason,
            ["reasonCode"] = verdict?.ReasonCode,
            ["name"] = verdict?["name"],
            ["address"] = verdict?["address"],
            ["addressSymbol"] = symbols.AtAddress(verdict?.Report ?? verdict?.First),
            ["pcSymbol"] = symbols.AtPc(verdict?.First) ?? symbols.AtPc(verdict?.Report),
            ["register"] = verdict?["register"],
            ["expected"] = verdict?["expected"],
            ["actual"] = verdict?["actual"],
            ["explanation"] = verdict?.Report?.Explanation,
            ["seconds"] = Seconds(run.Now),
            ["failures"] = run.Failures.Select(failure => new
            {
                Seconds = Seconds(failure.Time),
                failure.Cause,
                failure.Message,
                failure.Explanation,
                AddressSymbol = symbols.AtAddress(failure),
                PcSymbol = symbols.AtPc(failure),
            }),
            ["tests"] = run.ExpectsTests
                ? run.Tests.Select(test =>
                    new { test.Outcome, test.ClassName, test.Name, Seconds = test.Duration?.TotalSeconds, test.Message })
                : null,
            ["output"] = run.Lines.Select(line => new { Seconds = Seconds(line.Time), line.Text, line.Port }),
        };
        return new OrderedDictionary<string, object?>(shared.Concat(more).Where(pair => pair.Value is not null));
    }

    public static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 6);
}
