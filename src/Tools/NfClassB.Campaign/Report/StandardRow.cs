using NfClassB.Testing;

namespace NfClassB.Campaign;

internal enum RowState
{
    /// <summary>Faults were injected, at least one was caught, and none escaped.</summary>
    Shown,

    /// <summary>There is a measure, but no trial that it caught.</summary>
    NotShown,

    /// <summary>There is no measure, and the world has nothing of this kind.</summary>
    NotUsed,

    /// <summary>The world has something of this kind, and the appliance no measure for it.</summary>
    NoMeasure,
    Escapes,
}

/// <summary>A row of table R.1 of IEC 60335-1, for one application.</summary>
/// <param name="Measures">Those that it really has.</param>
internal sealed record StandardRow(string Number, string Component, IReadOnlyList<string> Measures, Tally Trials)
{
    public RowState State => Trials.Escaped > 0 ? RowState.Escapes
        : Measures.Count == 0 ? (Trials.Injected > 0 ? RowState.NoMeasure : RowState.NotUsed)
        : Trials.Caught > 0 ? RowState.Shown
        : RowState.NotShown;

    public bool IsRed => State is RowState.Escapes or RowState.NoMeasure;

    public string MeasureText => Measures.Count == 0 ? "no measure" : string.Join("; ", Measures);

    public string StateText => State switch
    {
        RowState.Shown => "Shown",
        RowState.NotShown => Trials.Injected == 0 ? "No trial" : "Nothing caught",
        RowState.NotUsed => "Not in this world",
        RowState.NoMeasure => "No measure",
        _ => $"{Trials.Escaped} escaped",
    };

    /// <summary>The rows that Class B requires.</summary>
    public static StandardRow[] Of(CampaignResult result)
    {
        HealthyRun healthy = result.Terrain.Application!;
        Measures has = healthy.Measures;
        string? With(string monitor, string text) => has.Monitors.Contains(monitor) ? text : null;
        StandardRow Row(string number, string component, Func<Trial, bool> counts, params string?[] measures) =>
            new(number, component, [.. measures.OfType<string>()], new(result.All.Results.Where(one => counts(one.Trial))));

        string every = $"within {Words.Span(has.MemoryTime)}";
        return
        [
            Row("1.1", "CPU registers", In(FaultClass.Registers, FaultClass.Masks, FaultClass.RegisterCoupling), "Tests on each step"),
            Row(
                "1.3",
                "Program counter",
                trial => trial.Class == FaultClass.ProgramCounter || (trial.Class == FaultClass.Supervision && !IsOfClock(trial)),
                "Watchdog, fault handler and stack test",
                With("FlowMonitor", "checkpoints"),
                has.HasHeartbeats ? "heartbeats" : null),
            Row("2", "Interrupts", In(FaultClass.Events), With("InterruptMonitor", "Rate of events")),
            Row(
                "3",
                "Clock",
                IsOfClock,
                $"Comparison with {(healthy.Subject.Board.LseHz == 0 ? "LSI" : "the 32 kHz crystal")}",
                "independent watchdog"),
            Row("4.1", "Invariable memory", In(FaultClass.Flash), $"CRC-32 of each KiB, {every}"),
            Row(
                "4.2",
                "Variable memory",
                In(FaultClass.RamCells, FaultClass.RamShorts, FaultClass.RamCoupling, FaultClass.RamAtPowerOn),
                $"March test {every}, and at power-on",
                With("VariableMonitor", "safe variables")),
            Row("4.3", "Addressing", In(FaultClass.AddressLines, FaultClass.BankLines), $"Test of RAM's address lines, {every}"),
            Row("5", "Internal data path", In(), "Indirectly, the memory tests", With("RegisterMonitor", "watched registers")),
            Row("6", "External communication", In(FaultClass.Frames), With("FrameReceiver", "Frames with CRC, sequence and deadline")),
            Row(
                "7.1",
                "Digital I/O",
                In(FaultClass.Inputs, FaultClass.Outputs),
                With("MonitoredOutput", "Outputs read back"),
                With("RedundantInput", "Redundant inputs"),
                With("PinLock", "Locked pins"),
                healthy.Enable is null ? null : "Pulsed enable"),
            Row("7.2", "Analog I/O", In(FaultClass.Sensors, FaultClass.Supply), With("AnalogMonitor", "Reference and ranges")),
            Row(
                "9",
                "Custom chips, and devices on a bus",
                In(FaultClass.BusDevices),
                has.OwnModules.Count == 0 ? null : $"The application's modules: {string.Join(", ", has.OwnModules)}"),
        ];
    }

    private static Func<Trial, bool> In(params FaultClass[] classes) => trial => classes.Contains(trial.Class);

    private static bool IsOfClock(Trial trial) => trial.Class == FaultClass.StoppedClocks || trial.Fault is VirtualBoard.Faults.ClockDrift;
}
