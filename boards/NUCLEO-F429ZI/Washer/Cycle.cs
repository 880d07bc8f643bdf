using NfClassB.Monitors;

namespace NfClassB.Washer;

/// <summary>
/// Decides which phase the wash is in. It is also a module of the supervisor, which fails when the machine does not do what
/// the phase expects. The times are seconds where a real wash takes minutes, so that a test can run all of it.
/// </summary>
internal sealed class Cycle : ITestModule
{
    private const FaultReason DoorOpened = (FaultReason)10000;
    private const FaultReason LevelWrong = (FaultReason)10001;
    private const FaultReason PhaseOverdue = (FaultReason)10002;

    // ADC counts: 4095 is 3.3 V.
    private const int EmptyLevel = 750, HeaterCoveredLevel = 1750, FullLevel = 2200, OverflowLevel = 3100, WarmEnough = 1115;

    private const uint WashMs = 1000, SpinMs = 1000, CoastMs = 500, LongestPhaseMs = 5000;

    // The drum has stopped once this many steps have passed without a pulse of its tachometer.
    private const int StillSteps = 6;

    private readonly RedundantInput _door;
    private readonly AnalogSensor _level;
    private readonly AnalogSensor _temperature;
    private readonly SafeInt32 _phase;
    private readonly SafeInt32 _beganAt;

    // The supervisor leaves this module out while the supply is low. Every reading is then too high, though it may still be in range.
    private bool _hasRun;
    private int _stepsSinceTurn;

    public Cycle(RedundantInput door, AnalogSensor level, AnalogSensor temperature, VariableMonitor variables)
    {
        _door = door;
        _level = level;
        _temperature = temperature;
        _phase = variables.Add((int)Phase.Idle);
        _beganAt = variables.Add(0);
    }

    public Fault Fault { get; } = Fault.Named("user0 10000=DoorOpen 10001=LevelWrong 10002=PhaseOverdue");

    // A value or a reading that cannot be trusted is its own monitor's to report.
    private Phase Current => _phase.TryRead(out int phase) ? (Phase)phase : Phase.Idle;

    private uint ElapsedMs => _beganAt.TryRead(out int beganAt) ? (Timebase.Microseconds - (uint)beganAt) / 1000 : 0;

    public void NoteTurn() => _stepsSinceTurn = 0;

    /// <summary>Moves on if the phase has done its work, unless the supply is low. Call this after each step of the supervisor.</summary>
    public Phase Advance(bool startPressed)
    {
        Phase phase = Current;
        if (!_hasRun)
        {
            return phase;
        }

        _hasRun = false;
        if (_stepsSinceTurn < StillSteps)
        {
            _stepsSinceTurn++;
        }

        bool done = phase switch
        {
            Phase.Idle => startPressed && _door.IsLow,
            Phase.Fill => _level.TryRead(out int level) && level >= FullLevel,
            Phase.Heat => _temperature.TryRead(out int temperature) && temperature >= WarmEnough,
            Phase.Wash => ElapsedMs >= WashMs,
            Phase.Drain => _level.TryRead(out int level) && level <= EmptyLevel,
            Phase.Spin => ElapsedMs >= SpinMs,
            _ => ElapsedMs >= CoastMs && _stepsSinceTurn >= StillSteps,
        };
        if (done)
        {
            phase = phase == Phase.Coast ? Phase.Idle : phase + 1;
            _beganAt.Write((int)Timebase.Microseconds);
            _phase.Write((int)phase);
        }

        return phase;
    }

    public TmStatus Run()
    {
        _hasRun = true;
        Phase phase = Current;
        if (phase == Phase.Idle)
        {
            return TmStatus.Passed;
        }

        if (_door.IsHigh)
        {
            return Fault.SetFailed(DoorOpened, (uint)phase);
        }

        int lowest = phase == Phase.Heat ? HeaterCoveredLevel : 0;
        if (_level.TryRead(out int level) && (level < lowest || level > OverflowLevel))
        {
            return Fault.SetFailed(LevelWrong, (uint)phase, FullLevel, (uint)level);
        }

        // This finds a sensor that is stuck inside its range, a closed tap and a blocked pump.
        uint elapsedMs = ElapsedMs;
        return elapsedMs > LongestPhaseMs ? Fault.SetFailed(PhaseOverdue, (uint)phase, LongestPhaseMs, elapsedMs) : TmStatus.Passed;
    }
}
