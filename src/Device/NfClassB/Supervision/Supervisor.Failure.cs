using System;
using System.Runtime.CompilerServices;
using NfClassB.Interop;

namespace NfClassB;

// From a fault to its cause, the safe state, the record and the handler; and the way out again.
public sealed partial class Supervisor
{
    private const uint ScbAircr = 0xE000ED0C;
    private const uint SystemReset = 0x05FA0004;

    /// <summary>Makes the module with this code give Failed or Error on the next step. What follows is a real failure, record included.</summary>
    /// <exception cref="ArgumentException">The status is another, or no module that runs has the code.</exception>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void StartArtifFailing(ModuleId module, TmStatus status)
    {
        if (status is not (TmStatus.Failed or TmStatus.Error))
        {
            throw new ArgumentException("status must be Failed or Error", nameof(status));
        }

        if (_schedule == null || !_schedule.Force(module, status))
        {
            throw new ArgumentException("module is not among those that have started", nameof(module));
        }
    }

    /// <summary>Clears the fault record and resets the chip, as a lock-out's reset button does. The start-up test then decides.</summary>
    public void ClearFaultAndReset()
    {
        // Not synchronised, since a handler that never returns keeps the lock.
        if (Fault == null)
        {
            // After a failure the outputs are safe already, and a bad register could make this call undo that.
            _state = Failed;
            Native.LatchOutputs();
        }

        FaultRecord.Erase();
        Native.Write(ScbAircr, SystemReset);
    }

    /// <summary>
    /// When nanoCLR has no room for a call's frame, it may compact the heap and then go on without making the call. The last
    /// argument stands in for the result. So after that, only what a kernel has recorded can be believed.
    /// </summary>
    private Fault UnlessHeapRanOut(Fault fault) => Native.PlatformHeapRanOut() == 0 ? fault : FaultRecord.Read() ?? Own(FaultReason.OutOfMemory);

    /// <summary>A fault about time may be no more than the sign that the time base is gone.</summary>
    private static Fault UnlessTimerWasTaken(Fault fault)
    {
        bool aboutTime = fault.Module == ModuleId.Clock || fault.Reason is FaultReason.PassLate or FaultReason.TooEarly or FaultReason.TooLate;
        return (aboutTime ? TimerTakenOver() : null) ?? fault;
    }

    /// <summary>Null while TIM5 is the time base.</summary>
    private static Fault TimerTakenOver()
    {
        var fault = new Fault(ModuleId.Clock);
        fault.SetError(FaultReason.TimerTakenOver, 0, uint.MaxValue, Timebase.Reload);
        return fault.Actual == fault.Expected ? null : fault;
    }

    /// <summary>A step or the start did not pass, and may have been cut short. A kernel may have recorded a real fault just before.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    private void FailAfter(FaultReason reason)
    {
        if (Fault == null)
        {
            Fail(FaultRecord.Read() ?? UnlessHeapRanOut(Own(reason)));
        }
    }

    private void Fail(Fault fault)
    {
        _state = Failed;
        _reserve = null;
        _settings.Outputs.Latch();

        // A kernel that another caller ran may have latched the guard. Its record says more than the watchdog can.
        fault = fault.Reason == FaultReason.WatchdogStopped ? FaultRecord.Read() ?? fault : fault;
        FaultRecord.Write(fault);
        _schedule?.Watchdog.End();
        Report(fault);
    }

    private void Report(Fault fault)
    {
        _state = Failed;
        Fault = fault;
        try
        {
            _handler((int)fault.Module + (fault.Status == TmStatus.Failed ? 0 : DefProgOffset), fault);
        }
        catch (Exception)
        {
            // The outputs are safe already, and the caller learns of the failure from the result.
        }
    }

    private Fault Own(FaultReason reason)
    {
        _fault.SetError(reason);
        return _fault;
    }
}
