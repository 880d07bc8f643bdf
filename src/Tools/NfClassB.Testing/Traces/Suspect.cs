using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>Something that the bench has broken, with the failures that point to it.</summary>
/// <param name="Fits">Whether a failure's own report is of this kind of fault and, where it names a place, of this place.</param>
/// <param name="Lasts">False if it strikes once, and so cannot cause a second failure.</param>
internal sealed record Suspect(Stimulus Stimulus, Func<Failure, bool> Fits, bool Lasts = true)
{
    // A report names the start of a flash section, or a RAM word at or near the bad one.
    private const int Nearby = 1024;

    public TimeSpan? RepairedAt { get; set; }

    public static Suspect Injected(Stimulus stimulus, FaultSpec fault) => new(
        stimulus,
        failure => fault is ClockStop ? failure.IsOfStoppedClock : failure.Fault is Fault report && PointsTo(report, fault),
        Lasts: fault is not (Hang or BitUpset or StateFlip or StackOverflow));

    public static Suspect Welded(Stimulus stimulus, Pin contact, bool high) =>
        new(stimulus, failure => failure.Fault is Fault report && PointsTo(report, contact, high));

    public bool IsInForceAt(TimeSpan time) => Stimulus.Time <= time && !(RepairedAt < time);

    private static bool PointsTo(Fault report, Pin pin, bool high) =>
        report.Reason is FaultReason.OutputMismatch or FaultReason.InputsDisagree
        && report.Address == pin.Number && (report.Actual != 0) == high;

    private static bool PointsTo(Fault report, FaultSpec fault)
    {
        FaultReason reason = report.Reason;
        bool isRam = reason is FaultReason.RamCell or FaultReason.RamAddressLine or FaultReason.RamCoupling;
        bool IsNear(uint address) => Math.Abs((long)address - report.Address) < Nearby;
        bool IsFlashNear(uint address) => reason == FaultReason.FlashCorrupt && IsNear(address);

        return fault switch
        {
            IRamFault ram when ram.Watched.ToArray() is [{ Size: sizeof(uint) } word] => isRam && IsNear(word.Start),
            IRamFault or RamStuckOpen => isRam,
            FlashFlip flip => IsFlashNear(flip.Address),
            FlashDoubleFlip flips => IsFlashNear(flips.First.Address) || IsFlashNear(flips.Second.Address),
            FlashBurst burst => IsFlashNear(burst.Address),
            CrcStuckBit or CrcFrozen => reason is FaultReason.CrcKnownAnswer or FaultReason.FlashCorrupt,
            RegisterStuckBit or RegisterCoupling => reason == FaultReason.CpuRegister,
            ClockDrift => reason == FaultReason.ClockFrequency,
            OscillatorStop => reason is FaultReason.ClockReferenceStopped or FaultReason.ClockStale or FaultReason.WatchdogClockStopped,
            BitUpset upset => reason == FaultReason.RegisterChanged && report.Address == upset.Address,
            StuckPin stuck => PointsTo(report, stuck.Pin, stuck.Level),
            StateFlip => reason is FaultReason.StateCorrupted or FaultReason.ConfigChanged or FaultReason.VariableCorrupt,
            CallFault => reason == FaultReason.BadSignature,
            FlowFault => report.Module == ModuleId.Flow,
            StackOverflow => report.Module == ModuleId.Stack,
            Hang => reason is FaultReason.WatchdogExpired or FaultReason.WatchdogReset,
            _ => false,
        };
    }
}
