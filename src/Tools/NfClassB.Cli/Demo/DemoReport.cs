using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Cli.Demo;

/// <summary>What a demo showed. This is also the document that <c>--json</c> prints.</summary>
internal sealed record DemoReport
{
    public required string Result { get; init; }

    public string? Module { get; init; }

    public TmStatus? Status { get; init; }

    /// <summary>What the fail-safe handler was given.</summary>
    public int? Code { get; init; }

    public string? Reason { get; init; }

    public int? ReasonCode { get; init; }

    public string? Address { get; init; }

    public string? Register { get; init; }

    public string? Expected { get; init; }

    public string? Actual { get; init; }

    /// <summary>The fault in words and units.</summary>
    public string? Explanation { get; init; }

    /// <summary>Where the board has too much memory for the heater's safety time, one that would do.</summary>
    public double? SafetyTimeNeededSeconds { get; init; }

    public double? FailedAtSeconds { get; init; }

    /// <summary>How the core first stopped, if it did.</summary>
    public string? CoreStopped { get; init; }

    public required string Board { get; init; }

    public required string[] Faults { get; init; }

    /// <summary>Null if none was injected.</summary>
    public bool? FaultsUnnoticed { get; init; }

    public double Seconds { get; init; }

    public double? StartUpSeconds { get; init; }

    public long Steps { get; init; }

    public int Resets { get; init; }

    public required ModuleReport[] Modules { get; init; }

    public CoverageReport? Coverage { get; init; }

    public required RelayReport Relay { get; init; }

    public required LedReport Led { get; init; }

    /// <summary>Each time that the chip drove a safe output while the supervisor was failed or stopped.</summary>
    public required object[] UnsafeOutputs { get; init; }

    public required object[] Warnings { get; init; }

    public required object[] DrivenAfterFailure { get; init; }

    public object? Scenario { get; init; }

    public static DemoReport Of(HeaterRun run, IEnumerable<string> faults, ScenarioResult? scenario = null)
    {
        Stm32F4 chip = run.Bench.Chip;
        SupervisorStatus? supervisor = run.Supervision.First is object first ? new(first) : null;
        SupervisorStatus.ModuleStatus[] modules = supervisor?.Modules ?? [];
        Failure? failure = run.Bench.Failures.Count > 0 ? run.Bench.Failures[0] : null;
        TimeSpan? failedAt = failure?.Time;
        var report = new DemoReport
        {
            Result = scenario?.Passed ?? failure is null ? "passed" : "failed",
            FailedAtSeconds = InSeconds(failedAt),
            CoreStopped = run.Bench.ApplicationRun!.Stops.FirstOrDefault(stop =>
                stop.ResetCause is not (ResetCause.Pin or ResetCause.PowerOn or ResetCause.Software))?.Message,
            Board = chip.Description.Name,
            Faults = [.. faults],
            FaultsUnnoticed = run.Bench.FaultsWentUnnoticed,
            Seconds = InSeconds(chip.Now)!.Value,
            StartUpSeconds = InSeconds(run.Supervision.FirstPassedAt),
            Steps = run.Supervision.StepsPassed,
            Resets = chip.Resets.Count,
            Modules = [.. modules.Select(module => new ModuleReport(
                Words.Of(module.Module), TestOf(module, modules), module.Status, module.Passes, module.PassMicroseconds / 1e6))],
            Coverage = run.Supervision.FirstPassedAt is null
                ? null
                : new(supervisor!.FlashBytesTested, supervisor.RamBytesTested, supervisor.RamBytesLeftOut),
            Relay = RelayOf(chip),
            Led = LedOf(chip, (scenario is null ? failedAt : run.Bench.Supervision.History[^1].Time) ?? TimeSpan.Zero),
            UnsafeOutputs = [.. run.Bench.Log.UnsafeOutputs.Select(found => new { Seconds = InSeconds(found.Time), found.Message })],
            Warnings = OutputReport.Warnings(run.Bench),
            DrivenAfterFailure = OutputReport.DrivenAfterFailure(run.Bench),
            Scenario = scenario is null ? null : ScenarioReport.Json(scenario),
            Explanation = failure?.Fault is null ? failure?.Message : FaultExplanation.Of(failure.Fault),
        };

        // With nothing injected, a late pass is the board's doing.
        if (failure?.Fault?.Reason is FaultReason.PassLate or FaultReason.SafetyTimeTooShort && run.Bench.Strikes.Length == 0)
        {
            report = report with { SafetyTimeNeededSeconds = SafetyTime.NeededBy(chip.Description)?.TotalSeconds };
            string remedy = report.SafetyTimeNeededSeconds is double needed
                ? FormattableString.Invariant($"A safety time of {needed} s would do")
                : "No safety time would do";
            string ramKib = FormattableString.Invariant($"{chip.Description.Ram.Sum(ram => ram.Size / 1024):N0}");
            report = report with
            {
                Explanation = $"{report.Explanation} Nothing is broken: this board's {ramKib} KiB of RAM and its flash "
                    + FormattableString.Invariant($"cannot be tested at {chip.Description.SystemClockHz / 1e6} MHz ")
                    + FormattableString.Invariant($"within the heater's safety time of {HeaterRun.ProcessSafetyTimeMs / 1000.0} s. ")
                    + $"{remedy}, or list less RAM in the board file.",
            };
        }

        // With no word from the supervisor, all that is known is that the core stopped.
        return failure is null ? report
            : failure.Fault is Fault fault ? report.With(fault)
            : report with { Module = "cpu", Reason = "CoreStopped" };
    }

    private static string TestOf(SupervisorStatus.ModuleStatus module, SupervisorStatus.ModuleStatus[] all) => module.Module switch
    {
        ModuleId.CpuTM7 => "TM7: MSP, PSP, CONTROL",
        ModuleId.CpuTM1L => "TM1L: R0-R12, LR",
        ModuleId.CpuTMCB => "TMCB: flags",
        ModuleId.Fpu => "S0-S31, FPSCR",
        ModuleId.Watchdog => "progress",
        ModuleId.Flash => "CRC-32",
        ModuleId.Ram => ReferenceEquals(module, all.First(other => other.Module == ModuleId.Ram)) ? "March C-" : "address lines",
        ModuleId.Clock => "frequency",
        ModuleId.Stack => "overflow",
        ModuleId.Supervisor => "safe outputs unlocked",
        ModuleId.DigitalIO => "relay read-back",
        ModuleId.Analog => "reference, sensor",
        ModuleId.Policy => "counts of retries",
        _ => "temperature limit",
    };

    private static double? InSeconds(TimeSpan? time) => time is TimeSpan known ? Math.Round(known.TotalSeconds, 3) : null;

    private static RelayReport RelayOf(Stm32F4 chip)
    {
        PinChange? last = chip.Gpio.History.LastOrDefault(change => change.Pin == HeaterRun.Relay);
        return new(HeaterRun.Relay.ToString(), chip.Gpio.IsHigh(HeaterRun.Relay), InSeconds(last?.Time));
    }

    /// <summary>
    /// The period is that of the pin's last two rising edges, by the chip's own clock, if both came after <paramref name="since"/>.
    /// </summary>
    private static LedReport LedOf(Stm32F4 chip, TimeSpan since)
    {
        Pin led = chip.Description.Leds[0];
        TimeSpan[] rises =
        [
            .. chip.Gpio.History.Where(change => change.Pin == led && change.High && change.Time >= since).Select(change => change.Time),
        ];
        double? period = rises.Length < 2 ? null : InSeconds((rises[^1] - rises[^2]) * chip.Rcc.SystemClockFactor);
        return new(led.ToString(), period switch { null => "none", < 1 => "healthy", < 3 => "failure", _ => "defensiveError" }, period);
    }

    private DemoReport With(Fault fault) => this with
    {
        Module = Words.Of(fault.Module),
        Status = fault.Status,
        Code = (int)fault.Module + (fault.Status == TmStatus.Failed ? 0 : Supervisor.DefProgOffset),
        Reason = fault.Reason.ToString(),
        ReasonCode = (int)fault.Reason,
        Address = fault.Register is null && fault.Address != 0 ? JsonOutput.Hex(fault.Address) : null,
        Register = fault.Register,
        Expected = JsonOutput.Hex(fault.Expected),
        Actual = JsonOutput.Hex(fault.Actual),
    };

    internal sealed record ModuleReport(string Module, string Test, TmStatus Status, uint Passes, double PassSeconds);

    internal sealed record CoverageReport(uint FlashBytes, uint RamBytes, uint RamBytesLeftOut);

    /// <param name="SinceSeconds">When it last switched; null if it never did.</param>
    internal sealed record RelayReport(string Pin, bool On, double? SinceSeconds);

    internal sealed record LedReport(string Pin, string Pattern, double? PeriodSeconds);
}
