using System.Device.Gpio;
using System.Device.Pwm;
using NfClassB.Monitors;

namespace NfClassB.Washer;

/// <summary>
/// The user button starts a wash: lock, fill, heat, wash, drain, spin, unlock. Any failure switches every load off until
/// the power is removed. Only a gap in the mains is retried.
/// </summary>
public sealed class WashingMachine
{
    public const int ProcessSafetyTimeMs = 1000;
    public const int StepMs = 50;
    public const int MotorHz = 1000;

    private const double WashDuty = 0.3, SpinDuty = 0.9;

    // 0.25 V to 3.05 V. A broken or shorted sensor reads outside it.
    private const int LowestCounts = 310, HighestCounts = 3785;

    private const int WashesSetting = 0;

    private readonly SafeOutput _doorLock;
    private readonly SafeOutput _valve;
    private readonly SafeOutput _heater;
    private readonly SafeOutput _pump;
    private readonly PwmChannel _motor;
    private readonly GpioPin _startButton;
    private readonly Cycle _cycle;
    private Phase _lastPhase;

    /// <summary>Takes the motor's channel at a duty cycle of 0, and not yet started.</summary>
    public WashingMachine(Board board, GpioController gpio, PwmChannel motor, FailSafeHandler handler)
    {
        _motor = motor;
        _startButton = gpio.OpenPin(board.ButtonPin, PinMode.Input);

        // Zero crossings of 50 Hz mains, give or take 5%. At a switch-off they stop before the supply falls, so the latency must outlast
        // the supply's capacitor.
        var mains = new InterruptMonitor(minPeriodMicroseconds: 9500, maxPeriodMicroseconds: 10500, latencyMilliseconds: 300);
        gpio.OpenPin(Wiring.Mains, PinMode.Input).ValueChanged += (sender, e) => mains.Count();

        var door = new RedundantInput(Wiring.DoorSwitch, Wiring.SecondDoorSwitch, secondInverted: true);
        var analog = new AnalogMonitor();
        var variables = new VariableMonitor();
        _cycle = new Cycle(
            door,
            analog.AddSensor(Wiring.Level, LowestCounts, HighestCounts),
            analog.AddSensor(Wiring.Temperature, LowestCounts, HighestCounts),
            variables);
        gpio.OpenPin(Wiring.Tachometer, PinMode.Input).ValueChanged += (sender, e) => _cycle.NoteTurn();

        Supervisor = new Supervisor(board, ProcessSafetyTimeMs, handler, StepMs);
        _doorLock = new SafeOutput(Supervisor, Wiring.DoorLock);
        _valve = new SafeOutput(Supervisor, Wiring.Valve);
        _heater = new SafeOutput(
            Supervisor, Wiring.Heater, feedbackPin: Wiring.HeaterContact, feedbackActive: ActiveLevel.Low, settleMilliseconds: 40);
        _pump = new SafeOutput(Supervisor, Wiring.Pump);

        // A timer drives the motor, so the supervisor is given only its pin.
        Supervisor.AddSafeOutput(Wiring.Motor);
        foreach (ITestModule module in new ITestModule[] { door, analog, mains, variables, _cycle })
        {
            Supervisor.Add(module);
        }

        if (board.HasFaultStore)
        {
            Policy = new FaultPolicy(Supervisor, new FlashStorage(board));
            Policy.On(
                ModuleId.Interrupts,
                FaultReason.TooLate,
                FaultResponse.Retry(times: 2, withinSeconds: 600, waitMs: 2000, then: FaultResponse.LockOutUntilPowerCut));
            Policy.Otherwise(FaultResponse.LockOutUntilPowerCut);
        }
    }

    public Supervisor Supervisor { get; }

    /// <summary>Keeps the last faults for a service call. Null on a board that has no spare flash for it.</summary>
    public FaultPolicy Policy { get; }

    /// <summary>How many washes have run to their end, for a service call. It is 0 if there is no store to read.</summary>
    public int Washes => Policy != null && Policy.TryReadSetting(WashesSetting, out int washes) ? washes : 0;

    /// <summary>Runs the start-up test. Call <see cref="Step"/> every <see cref="StepMs"/> from then on, whatever the result.</summary>
    public bool Start()
    {
        if (!Supervisor.Start())
        {
            return false;
        }

        _motor.Start();
        return true;
    }

    public void Step()
    {
        if (!Supervisor.Step())
        {
            return;
        }

        // A low supply holds the loads off, with no fault. So each is written on every step.
        Phase phase = _cycle.Advance(_startButton.Read() == PinValue.High);
        _doorLock.Switch(phase != Phase.Idle);
        _valve.Switch(phase == Phase.Fill);
        _heater.Switch(phase == Phase.Heat);
        _pump.Switch(phase is Phase.Drain or Phase.Spin);
        _motor.DutyCycle = phase switch
        {
            Phase.Wash => WashDuty,
            Phase.Spin => SpinDuty,
            _ => 0,
        };

        if (_lastPhase == Phase.Coast && phase == Phase.Idle && Policy != null)
        {
            // Safety does not depend on the count, so a store that has no room just misses this wash.
            Policy.TryWriteSetting(WashesSetting, Washes + 1);
        }

        _lastPhase = phase;
    }
}
