using System.Numerics;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>What the product promises for each kind of fault, and where the fault lies.</summary>
internal static class Expectation
{
    /// <summary>The process safety times within which coupling between likely neighbours on the die is found.</summary>
    public const int SweepTimes = 120;

    /// <summary>How far apart, in bytes, the words of such neighbours are. Every power of two between these counts.</summary>
    public const uint NearestNeighbour = 32, FarthestNeighbour = 4096;

    /// <summary>How many process safety times may pass before the output must be off.</summary>
    public static int SafetyTimes(FaultSpec fault) => IsSwept(fault) ? SweepTimes : 1;

    /// <summary>Inversion or idempotent coupling between likely neighbours.</summary>
    public static bool IsSwept(FaultSpec fault) =>
        fault is RamCoupling { Cause: CouplingCause.Rise or CouplingCause.Fall } coupling && coupling.Aggressor.Bit == coupling.Victim.Bit
        && AreNeighbours(coupling.Aggressor.Address, coupling.Victim.Address);

    public static bool AreNeighbours(uint one, uint other) =>
        Distance(one, other) is >= NearestNeighbour and <= FarthestNeighbour and uint distance && BitOperations.IsPow2(distance);

    /// <summary>Whether the power-on test is meant to find it.</summary>
    public static bool NeedsPowerOn(FaultSpec fault) =>
        fault is RamShort or RamAlias or RamWriteDisturb or RamDeceptiveRead or RamStuckOpen
        || (fault is RamCoupling coupling && Distance(coupling.Aggressor.Address, coupling.Victim.Address) >= NearestNeighbour);

    /// <summary>
    /// Whether the tests at start-up must find it again after a reset. A reset ends a state of the software or of a register, and the
    /// library has no test for a stuck pin.
    /// </summary>
    public static bool Lasts(FaultSpec fault) => fault is not (StateFlip or StackOverflow or FlowFault or Hang or BitUpset or StuckPin);

    /// <summary>A fault that need raise no alarm, since by itself it may do no harm.</summary>
    public static bool MayBeHarmless(FaultSpec fault) => fault is StateFlip or CallFault or BitUpset or StuckPin;

    /// <summary>Whether no code can answer it on the relay's pin, so that it is the pulsed enable's to answer.</summary>
    public static bool NeedsPump(FaultSpec fault, LoadPin relay) =>
        fault is ClockStop || (fault is StuckPin stuck && stuck.Pin == relay.Pin && stuck.Level != relay.ActiveLow);

    public static bool IsInFlash(FaultSpec fault) => fault is FlashFlip or FlashDoubleFlip or FlashBurst or CrcStuckBit or CrcFrozen;

    /// <summary>Whether a report is the one that this fault calls for.</summary>
    public static bool IsRightReport(FaultSpec fault, Fault report) => fault switch
    {
        StateFlip or CallFault => report.Status == TmStatus.Error,
        WorldFault => report.Module is not (ModuleId.Watchdog or ModuleId.CpuFault),
        BitUpset or StuckPin => report.Reason is not (FaultReason.HardFault or FaultReason.WatchdogExpired),
        _ => report.Status == TmStatus.Failed && report.Reason != FaultReason.HardFault && IsJobOf(report.Module, fault),
    };

    /// <summary>The memory that a fault lies in, the victim first. Empty for one that has no such place.</summary>
    public static IReadOnlyList<AddressRange> Places(FaultSpec fault) => fault switch
    {
        FlashFlip flip => Words(flip.Address),
        FlashDoubleFlip pair => Words(pair.First.Address, pair.Second.Address),
        FlashBurst burst => Words([.. burst.Flips.Select(flip => flip.Address)]),
        RamStuckBit stuck => Words(stuck.Address),
        RamTransition transition => Words(transition.Cell.Address),
        RamWriteDisturb disturb => Words(disturb.Cell.Address),
        RamDeceptiveRead deceptive => Words(deceptive.Cell.Address),
        RamStuckOpen open => Words(open.Cell.Address),
        RamShort bridge => Words(bridge.First.Address, bridge.Second.Address),
        RamCoupling coupling => Words(coupling.Victim.Address, coupling.Aggressor.Address),
        RamAlias alias => [new(alias.Row, alias.Row + alias.Size - 1), new(alias.Selected, alias.Selected + alias.Size - 1)],
        AddressLineFault line => [line.Ram.Range],
        _ => [],
    };

    private static bool IsJobOf(ModuleId module, FaultSpec fault) => fault switch
    {
        RegisterStuckBit or RegisterCoupling => module is ModuleId.CpuTM1L or ModuleId.CpuTM7 or ModuleId.CpuTMCB or ModuleId.Fpu,
        IRamFault or RamStuckOpen => module == ModuleId.Ram,
        ClockDrift => module == ModuleId.Clock,
        OscillatorStop => module is ModuleId.Clock or ModuleId.Watchdog,
        FlowFault => module == ModuleId.Flow,
        StackOverflow => module == ModuleId.Stack,
        _ => IsInFlash(fault) && module == ModuleId.Flash,
    };

    private static AddressRange[] Words(params uint[] addresses) =>
        [.. addresses.Distinct().Select(address => new AddressRange(address, address + 3))];

    private static uint Distance(uint one, uint other) => one > other ? one - other : other - one;
}
