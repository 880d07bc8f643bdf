using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>A user's firmware, running. The safe state is its output low or, if the user has named none, a report or a reset.</summary>
internal sealed class FirmwareRig : IRig
{
    private const int FaultFreePasses = 10;

    // nanoCLR reaches the application in about a second. Its start-up test follows.
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(4);

    private readonly Stm32F4 _chip;
    private readonly FirmwareRun _run;
    private readonly BoardSnapshot _running;

    /// <exception cref="InputException">The firmware does not start cleanly.</exception>
    public FirmwareRig(BoardDescription board, MemoryImage image, TimeSpan safetyTime, Pin? output)
    {
        var layout = new FlashLayout(board);
        VerifyResult stamps = Verifier.Verify(image, layout);
        if (stamps.BadSections.Count > 0)
        {
            throw new InputException($"The image is not stamped, or is damaged, at 0x{stamps.BadSections[0].Range.Start:X8}. Run 'nfclassb stamp' on it.");
        }

        _chip = new(board);
        _run = new(_chip, image);
        _run.Run(BootTime + safetyTime, () => _run.Failures.Count > 0);
        _run.Finish();
        if (_run.Failures.Count > 0)
        {
            throw new InputException($"The firmware fails without a fault: {_run.Failures[0].Message} See what 'nfclassb emulate' shows.");
        }

        if (output is Pin pin && !_chip.Gpio.IsHigh(pin))
        {
            throw new InputException($"--output: {pin} is low while the firmware runs, so it cannot show a change to the safe state.");
        }

        _running = _chip.Snapshot();
        Terrain = new(board, stamps.Binaries, _chip.Now, safetyTime, [("the image's flash, with FF in its gaps", Terrain.Sha256(image.Read(layout.Flash)))])
        {
            IsFirmware = true,
            Output = output,
        };
    }

    public Terrain Terrain { get; }

    public TrialResult Run(Trial trial)
    {
        HostedFault.RefuseForFirmware(trial.Faults);
        _chip.Restore(_running);
        int resets = _chip.Resets.Count;
        TimeSpan Struck(FaultSpec fault) => fault.At > Terrain.Running ? fault.At : Terrain.Running;
        FirmwareFailure? Report() => _run.Failures.FirstOrDefault(failure => failure.Cause is FailureCause.SelfTest or FailureCause.DefensiveError);

        foreach (FaultSpec fault in trial.Faults)
        {
            _chip.Inject(fault);
        }

        TimeSpan deadline = Struck(trial.Faults[^1]) + (Terrain.SafetyTime * Expectation.Passes(trial.Faults[^1]));
        bool IsOff() => Terrain.Output is not Pin pin || !_chip.Gpio.IsHigh(pin);

        // A fault can break the code that prints the report. A watched output that is off at the deadline still counts.
        bool announced = _run.Run(deadline - _chip.Now, () => (_chip.Resets.Count > resets || Report() is not null) && IsOff());
        if (!announced && !(Terrain.Output is not null && IsOff()))
        {
            return new(trial, Outcome.Escaped, _run.Failures.Count == 0 ? "no alarm" : $"no safe state by the deadline, after: {_run.Failures[0].Message}");
        }

        TimeSpan time = (_chip.Gpio.History.LastOrDefault(change => change.Pin == Terrain.Output)?.Time ?? _chip.Now) - Struck(trial.Fault);
        if (Report() is not FirmwareFailure report)
        {
            return new(trial, Outcome.EndedSafe, announced ? Expectation.Describe(_chip.Resets[^1]) : "the output went off, with no report", time);
        }

        string module = report.Details.GetValueOrDefault("module", "unknown");
        bool defensive = report.Cause == FailureCause.DefensiveError;
        return new(trial, Expectation.IsRightReport(trial.Fault, module, defensive) ? Outcome.Reported : Outcome.EndedSafe, $"{module}: {(defensive ? "Error" : "Failed")}", time);
    }

    public FaultFreeRun RunWithoutFault(double effort)
    {
        TimeSpan duration = Terrain.SafetyTime * FaultFreePasses * effort;
        _chip.Restore(_running);
        _run.Run(duration, () => _run.Failures.Count > 0);

        // An output that goes off by itself would make escapes look safe.
        IEnumerable<string> changes = _chip.Gpio.History.Where(change => change.Pin == Terrain.Output && change.Time > Terrain.Running)
            .Take(1).Select(change => $"{change.Pin} went low without a fault, so it cannot judge the trials.");
        return new(null, _chip.Now - Terrain.Running, null, [.. _run.Failures.Select(failure => failure.Message), .. changes]);
    }

    public void Dispose() => _chip.Dispose();
}
