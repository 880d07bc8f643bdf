using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli.Emulation;

/// <summary>The document that <c>emulate --json</c> prints.</summary>
internal static class EmulationJson
{
    public static object Of(FirmwareRun run, IEnumerable<FaultSpec> faults, PinRecorder pins)
    {
        Stm32F4 board = run.Board;
        var verdict = Verdict.Of(run);
        return new
        {
            Result = verdict is null ? "passed" : "failed",
            verdict?.First.Cause,
            verdict?.Module,
            verdict?.Reason,
            verdict?.ReasonCode,
            Address = verdict?["address"],
            Register = verdict?["register"],
            Expected = verdict?["expected"],
            Actual = verdict?["actual"],
            Board = board.Description.Name,
            Faults = faults.Select(fault => fault.ToString()),
            Seconds = Seconds(board.Now),
            board.Core.Instructions,
            Failures = run.Failures.Select(failure => new { Seconds = Seconds(failure.Time), failure.Cause, failure.Message }),
            Tests = run.ExpectsTests
                ? run.Tests.Select(test => new { test.Outcome, test.ClassName, test.Name, Seconds = test.Duration?.TotalSeconds, test.Message })
                : null,
            Output = run.Lines.Select(line => new { Seconds = Seconds(line.Time), line.Text }),
            Leds = pins.Leds.Select(Pin),
            Pins = pins.Outputs.Select(Pin),
            Resets = board.Resets.Select(reset => new { Seconds = Seconds(reset.Time), reset.Cause, Pc = JsonOutput.Hex(reset.Pc) }),
            UnmodelledAccesses = board.UnmodelledAccesses.Select(access => new { Address = JsonOutput.Hex(access.Address), access.IsWrite, Pc = JsonOutput.Hex(access.Pc) }),
        };
    }

    private static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 6);

    private static object Pin(PinActivity pin) => new
    {
        Pin = pin.Pin.ToString(),
        pin.High,
        pin.Changes,
        SinceSeconds = Seconds(pin.Since),
        LastHighSeconds = pin.LastHigh is TimeSpan high ? Seconds(high) : (double?)null,
        LastLowSeconds = pin.LastLow is TimeSpan low ? Seconds(low) : (double?)null,
    };
}
