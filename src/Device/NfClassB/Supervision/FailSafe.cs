using System;
using System.Runtime.CompilerServices;
using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>What follows any failure that C# learns of: the outputs, the record, and the handler.</summary>
internal sealed class FailSafe
{
    private const int ReserveBytes = 6144;

    /// <summary>Made in advance, since there is no room for it when it is needed.</summary>
    public readonly Fault OutOfMemory = Fault.Error(ModuleId.Supervisor, FaultReason.OutOfMemory);

    /// <summary>
    /// The interpreter takes its call frames from the heap. A trip gives this up, so that it has room even when the heap is full. It is
    /// a field for the sake of a caller that has just found no room for any call, and so could not even get to <see cref="Trip"/>.
    /// </summary>
    public byte[] Reserve;

    private readonly Board _board;
    private readonly Settings _settings;
    private readonly FailSafeHandler _handler;

    public FailSafe(Board board, Settings settings, FailSafeHandler handler)
    {
        _board = board;
        _settings = settings;
        _handler = handler;
    }

    /// <summary>The cause of the trip, or null.</summary>
    public Fault Fault { get; private set; }

    /// <summary>The fault that the start-up test found on record, after the core had passed its test. Null if there was none.</summary>
    public Fault Recorded { get; set; }

    public void KeepReserve() => Reserve ??= new byte[ReserveBytes];

    /// <summary>Makes the outputs safe, records the cause and calls the handler. Only the first trip does anything.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public void Trip(Fault fault)
    {
        Reserve = null;
        if (Fault != null)
        {
            return;
        }

        // Without the right native module no native call can be made, and the handler is all that is left.
        if (fault.Reason != FaultReason.NativeMismatch)
        {
            _settings.Outputs.Latch();
            _settings.Heartbeats?.DetachAll();
        }

        // Nor has a supervisor that was refused any say in the record, which belongs to the one that runs.
        Fault seen = fault;
        if (fault.Reason is not (FaultReason.NativeMismatch or FaultReason.AnotherSupervisor))
        {
            fault = CauseOf(fault);
            FaultRecord.Write(fault);
            PlanRetry(fault);
        }

        Fault = fault;
        if (fault.Reason == FaultReason.ModuleThrew && seen.Thrown != null)
        {
            Show("a module", seen.Thrown, "");
        }

        try
        {
            _handler((int)fault.Module + (fault.Status == TmStatus.Failed ? 0 : Supervisor.DefProgOffset), fault);
        }
        catch (OutOfMemoryException)
        {
            // There is no room to say so. The outputs are safe already, and the caller learns of the failure from the result.
        }
        catch (Exception thrown)
        {
            // The line ends as nanoCLR's does for a thread that dies, so the tools fail the run.
            Show("the fail-safe handler", thrown, " Uncaught exception");
        }
    }

    /// <summary>Prints an exception that goes no further. The outputs are safe and the fault is recorded by now.</summary>
    private static void Show(string thrower, Exception thrown, string ending)
    {
        try
        {
            string what = thrown.GetType().Name + ": " + thrown.Message.TrimEnd('.');
            Console.WriteLine("NfClassB: " + thrower + " threw " + what + "." + ending);
            Console.WriteLine(thrown.StackTrace);
        }
        catch (Exception)
        {
            // The heap is full, or the exception is as broken as its thrower.
        }
    }

    private void PlanRetry(Fault fault)
    {
        // A core with a bad register must not write to flash. The policy learns of the fault from the record, after the next reset.
        if (fault.Reason == FaultReason.CpuRegister && fault != Recorded)
        {
            return;
        }

        try
        {
            // A crystal that starts after all was only slow, which is no reason for a lock-out under any policy.
            bool awaitsCrystal = ClockTest.IsAboutSlowCrystal(fault);
            int waitMs = awaitsCrystal || _settings.Policy == null ? -1 : _settings.Policy.OnFailure(fault);
            if (awaitsCrystal || waitMs >= 0)
            {
                var watchdog = new Watchdog(_board, _settings.SafetyTimeMs / 2, null);
                watchdog.PlanRetry(awaitsCrystal ? Abi.RetryWhenCrystalRuns : watchdog.TicksIn((uint)waitMs));
            }
        }
        catch (Exception)
        {
            // The fault stays on record, which is a lock-out.
        }
    }

    /// <summary>The fault that the supervisor saw may be no more than the sign of another.</summary>
    private Fault CauseOf(Fault seen)
    {
        // A core with a bad register gives no answer that could be believed.
        if (seen.Reason == FaultReason.CpuRegister)
        {
            return seen;
        }

        // When nanoCLR has no room for a call's frame, it may compact the heap and then go on without making the call. The last
        // argument stands in for the result. So after that, only what the guard has recorded can be believed.
        Fault recorded = FaultRecord.Read();
        if (Native.PlatformHeapRanOut() != 0)
        {
            return recorded ?? OutOfMemory;
        }

        // A step that was cut short, or that found the guard tripped, says less than the guard's own record.
        bool wasCutShort = seen.Module == ModuleId.Supervisor && seen.Reason is FaultReason.OutOfMemory or FaultReason.ModuleThrew;
        if (recorded != null)
        {
            bool wasHeldUp = recorded.Reason == FaultReason.OutOfMemory && seen.Reason is FaultReason.PassLate or FaultReason.TooLate;
            return wasCutShort || wasHeldUp || seen.Reason == FaultReason.WatchdogStopped ? recorded : seen;
        }

        // Any time is wrong once other code has taken the timer.
        bool isAboutTime = seen.Module == ModuleId.Clock
            || seen.Reason is FaultReason.PassLate or FaultReason.TooEarly or FaultReason.TooLate;
        return isAboutTime ? Timebase.CheckOwner() ?? seen : seen;
    }
}
