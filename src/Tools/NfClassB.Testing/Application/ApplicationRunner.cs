using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>Runs an application on the simulated runtime, and judges it as firmware is judged: by the chip and its UARTs.</summary>
internal sealed class ApplicationRunner : FirmwareRunner, IDisposable
{
    private readonly SimulatedRuntime _runtime;
    private readonly ApplicationFaults _faults;
    private readonly FailureLog _log;
    private readonly List<KernelAbortedException> _stops = [];

    public ApplicationRunner(TestBench bench, Application application, bool fast, bool bootsQuickly)
        : base(bench, FlashOf(bench.Chip.Description), simulatesRuntime: true)
    {
        Stm32F4 chip = bench.Chip;
        (Application, _log) = (application, bench.Log);
        Watch.Record.WithName = DeclaredNames.Among(application.Strings).Name;
        _runtime = new(chip, KernelImage.Shipped, application)
        {
            PressedButtonIsHigh = !FirmwareRun.ButtonRestsHigh(chip.Description),
            BootsQuickly = bootsQuickly,
        };
        _faults = new(_runtime);
        _runtime.Starting += () => StockWatchdog.Start(chip);
        _runtime.Alive += () => StockWatchdog.Feed(chip);
        ShortCut = fast ? new(_runtime.Host) : null;
    }

    public Application Application { get; }

    /// <summary>Null unless the run is a fast one.</summary>
    public ShortCut? ShortCut { get; }

    public SupervisorProbe Supervision => _runtime.Supervision;

    /// <summary>Each reset, lock-up and runaway that has stopped the application, oldest first.</summary>
    public IReadOnlyList<KernelAbortedException> Stops => _stops;

    public override bool Run(TimeSpan end, Func<bool> until) => _runtime.Run(end, () =>
    {
        Firmware.ObserveCore();
        NoteStop();
        _faults.StrikeDue();

        // The library prints the exception only after it has recorded the fault, and by then a test has stopped.
        if (_log.Current?.Fault?.Reason == FaultReason.ModuleThrew && Supervision.TakeThrown() is string thrown)
        {
            _log.AddCause(thrown);
        }

        return until();
    });

    public override IDisposable Inject(FaultSpec fault)
    {
        IDisposable repair = fault is HostedFault hosted ? _faults.Inject(hosted) : base.Inject(fault);
        ShortCut?.EndAt(fault.At);
        return repair;
    }

    public override Action Save() => throw new NotSupportedException("A snapshot cannot hold an application's threads.");

    public override void Finish()
    {
        base.Finish();
        if (_faults.Overdue is HostedFault fault && !_log.HasUnexpected)
        {
            throw new InputException($"The fault '{fault}' needs a supervisor that has started, and none did before the run ended.");
        }
    }

    public void Dispose() => _runtime.Dispose();

    private static MemoryImage FlashOf(BoardDescription board) =>
        Stamper.Stamp(StandInFirmware.Create(board, KernelImage.Shipped), board).Image;

    private void NoteStop()
    {
        if (_runtime.Host.Abort is KernelAbortedException abort && abort != _stops.LastOrDefault())
        {
            // The chip itself shows the other kinds.
            _stops.Add(abort);
            if (abort.Kind == KernelAbort.Runaway)
            {
                _log.AddSymptom(Firmware.Now, abort.Message);
            }
        }
    }
}
