using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>Boots a firmware image on a bench.</summary>
internal class FirmwareRunner : IRunner
{
    private readonly TestBench _bench;

    public FirmwareRunner(TestBench bench, MemoryImage image, bool simulatesRuntime = false)
    {
        (_bench, Firmware) = (bench, new(bench.Chip, image, simulatesRuntime));
        Firmware.LineReceived += bench.Print;
        Firmware.Failed += OnFailure;
        foreach (SerialLine line in bench.Lines.Where(line => line.Uart.Name != bench.Chip.Description.DebugUart))
        {
            line.Uart.Sent += value => line.Add(value);
        }
    }

    public FirmwareRun Firmware { get; }

    public SelfTestWatch Watch => Firmware.Watch;

    public bool IsSupervised => Watch.IsSupervised;

    public virtual bool Run(TimeSpan end, Func<bool> until) => Firmware.Run(end > _bench.Now ? end - _bench.Now : TimeSpan.Zero, until);

    public virtual IDisposable Inject(FaultSpec fault)
    {
        HostedFault.RefuseForFirmware([fault]);
        Firmware.NoteFault(fault.At);
        return _bench.Chip.Inject(fault);
    }

    public void Send(SerialLine line, byte[] bytes) => line.Uart.Receive(bytes);

    public virtual Action Save() => () => { };

    public virtual void Finish()
    {
        Firmware.Finish();

        // To the run, a failure is reason enough for that. But a scenario may have expected it.
        if (Firmware is { ExpectsSelfTest: true, SelfTest: SelfTestState.Failed } && !_bench.Log.HasUnexpected && !IsSupervised)
        {
            _bench.Log.AddFinding(_bench.Now, DeviceRun.NoSelfTest);
        }
    }

    /// <summary>A report that was only printed, as a bare scheduler's is.</summary>
    private static Fault FaultIn(FirmwareFailure report)
    {
        uint Word(string key) => Number.TryParse(report.Details.GetValueOrDefault(key, "0"), out uint value) ? value : 0;

        var fault = new Fault(Words.Modules.FirstOrDefault(module => Words.Of(module) == report.Details.GetValueOrDefault("module")));
        Func<FaultReason, uint, uint, uint, TmStatus> set = report.Cause == FailureCause.SelfTest ? fault.SetFailed : fault.SetError;
        uint place = report.Details.TryGetValue("register", out string? register) ? Words.RegisterNumber(register) : Word("address");
        set(Word("reason") == 0 ? FaultReason.BadStatus : (FaultReason)Word("reason"), place, Word("expected"), Word("actual"));
        return fault;
    }

    private void OnFailure(FirmwareFailure failure)
    {
        FailureLog log = _bench.Log;
        switch (failure)
        {
            // The bench watches the record itself. And once an appliance has failed, a hang adds nothing to that.
            case { IsRecorded: true }:
            case { Cause: FailureCause.Hang } when log.Current is not null:
                break;
            case { IsReport: true }:
                log.AddFault(failure.Time, FaultIn(failure));
                break;
            case { Cause: FailureCause.Fault or FailureCause.LockUp or FailureCause.WatchdogReset }:
                log.AddSymptom(failure.Time, failure.Message);
                break;
            case { Cause: FailureCause.ClockStopped }:
                log.AddStoppedClock(failure.Time);
                break;
            case { Cause: FailureCause.UnsafeOutput }:
                log.AddUnsafeOutput(failure.Time, failure.Message);
                break;
            case { Cause: FailureCause.Hang or FailureCause.NoSelfTest or FailureCause.StuckOnUnmodelled }:
            case { Cause: FailureCause.ResetLoop or FailureCause.MissingCrystal }:
                log.AddFinding(failure.Time, failure.Message);
                break;
            default:
                log.AddOther(failure.Time, failure.Message);
                break;
        }
    }
}
