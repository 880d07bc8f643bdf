using NfClassB.Cli.Runs;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using static NfClassB.Cli.Runs.RunJson;

namespace NfClassB.Cli.Emulation;

/// <summary>The document that <c>emulate --json</c> prints.</summary>
internal static class EmulationJson
{
    public static object Of(TestBench bench, Symbols symbols, IEnumerable<FaultSpec> faults, ScenarioResult? scenario)
    {
        Stm32F4 board = bench.Chip;
        OrderedDictionary<string, object?> json = RunJson.Of(bench.FirmwareRun!, symbols, new()
        {
            ["board"] = board.Description.Name,
            ["faults"] = faults.Select(fault => fault.ToString()),
            ["faultsUnnoticed"] = bench.FaultsWentUnnoticed,
            ["history"] = FaultHistory.Of(bench)?.Json,
            ["instructions"] = board.Core.Instructions,
            ["leds"] = PinActivity.Leds(bench).Select(Pin),
            ["pins"] = PinActivity.Outputs(bench).Select(Pin),
            ["warnings"] = OutputReport.Warnings(bench)
                .Concat(bench.FirmwareRun!.Warnings.Select(warning => new { Seconds = Seconds(warning.Time), warning.Message })),
            ["drivenAfterFailure"] = OutputReport.DrivenAfterFailure(bench),
            ["resets"] = board.Resets.Select(reset =>
                new { Seconds = Seconds(reset.Time), reset.Cause, reset.FromStandby, Pc = JsonOutput.Hex(reset.Pc) }),
            ["unmodelledAccesses"] = board.UnmodelledAccesses.Select(access =>
                new { access.Peripheral, Address = JsonOutput.Hex(access.Address), access.IsWrite, Pc = JsonOutput.Hex(access.Pc) }),
            ["unmodelledFeatures"] = board.UnmodelledFeatures.Select(use =>
                new { use.Peripheral, use.Feature, Seconds = Seconds(use.Time), Pc = JsonOutput.Hex(use.Pc) }),
        });
        if (bench.ApplicationRun is ApplicationRunner application)
        {
            (json["notShown"], json["fast"]) = (RunCommand.NotShown, application.ShortCut is not null);
        }

        if (scenario is not null)
        {
            (json["result"], json["scenario"]) = (scenario.Passed ? "passed" : "failed", ScenarioReport.Json(scenario));
        }

        return json;
    }

    private static object Pin(PinActivity pin) => new
    {
        Pin = pin.Pin.ToString(),
        pin.High,
        Pwm = pin.Pwm,
        pin.Changes,
        SinceSeconds = Seconds(pin.Since),
        LastHighSeconds = pin.LastHigh is TimeSpan high ? Seconds(high) : (double?)null,
        LastLowSeconds = pin.LastLow is TimeSpan low ? Seconds(low) : (double?)null,
    };
}
