using System.Runtime.ExceptionServices;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Runtime;

/// <summary>Stands in for nanoBooter and nanoCLR on a virtual board: after each reset it boots, and runs an application.</summary>
internal sealed class SimulatedRuntime : IDisposable
{
    // From the power-on test to Main, as under 'emulate': nanoCLR waits for a ping, and loads the assemblies.
    private static readonly TimeSpan Loading = TimeSpan.FromMilliseconds(700);

    private readonly Stm32F4 _chip;
    private readonly KernelHost _host;
    private readonly Application _application;
    private Func<bool> _until = () => true;
    private ExceptionDispatchInfo? _untilThrew;
    private Stage _stage;
    private Boot? _boot;
    private long _end, _loadedAt;
    private bool _isMet;

    /// <summary>Programs the kernels into flash. Nothing runs until time first passes.</summary>
    public SimulatedRuntime(Stm32F4 chip, KernelImage kernels, Application application)
    {
        if (chip.Usarts.All(uart => uart.Name != chip.Description.DebugUart))
        {
            throw new InputException($"The debug port {chip.Description.DebugUart} is not modelled. Name a UART in the board file.");
        }

        (_chip, _host, _application, Supervision) = (chip, new(chip, kernels, starts: false), application, new(chip));
        chip.WasReset += _ => _stage = Stage.Reset;
        _host.Running += () => _boot?.ServeInterrupts();
        chip.Core.Probe(
            kernels.Symbol("nfcb_platform_keep_turn").Address,
            () => _boot?.Interpreter.Queue.KeepTurn(_boot.Interpreter.Running, chip.Core.Registers[CoreRegister.R0]));
    }

    /// <summary>nanoCLR would now start its watchdog.</summary>
    public event Action? Starting;

    /// <summary>nanoCLR would now feed its watchdog.</summary>
    public event Action? Alive;

    private enum Stage
    {
        Reset,
        StaysInBooter,
        AwaitsCrystal,
        Loading,
        Running,
    }

    /// <summary>The level of the button that keeps nanoBooter from starting nanoCLR.</summary>
    public required bool PressedButtonIsHigh { get; init; }

    /// <summary>
    /// Whether <c>Main</c> follows the power-on test at once. There is then no nanoBooter, the crystal is running and the pins are as a
    /// reset leaves them. Managed code takes no time until the supervisor's start has ended.
    /// </summary>
    public bool BootsQuickly { get; init; }

    public KernelHost Host => _host;

    public SupervisorProbe Supervision { get; }

    public bool CodeIsFree => BootsQuickly && Supervision.Started is null;

    /// <summary>The running thread must hand back, since the bench wants to go on or the chip cannot.</summary>
    public bool MustPause => IsDue || IsHalted;

    private bool IsDue => _isMet || _chip.Time.Now >= _end;

    private bool BootIsDue => _stage == Stage.Reset && _chip.Rcc.CoreHz > 0;

    // The core has no clock in standby, nor when a fault has stopped it.
    private bool IsHalted =>
        _stage == Stage.Reset
        || _chip.Rcc.CoreHz == 0
        || (_stage >= Stage.Loading && _host.Abort is not null)
        || (_stage == Stage.Running && (Hangs || _chip.Core.State == CoreState.LockedUp));

    // After a quick boot a hang waits for the supervisor, since one from power-on would never meet the self-tests.
    private bool Hangs => _chip.ApplicationHangs && (!BootsQuickly || Supervision.IsRunning);

    /// <summary>Passes time until <paramref name="end"/>, or until a condition holds. A kernel is never left half done.</summary>
    /// <returns>Whether the condition ended the run.</returns>
    public bool Run(TimeSpan end, Func<bool> until)
    {
        (_end, _until, _isMet, _untilThrew) = (Timeline.FromTimeSpan(end), until, false, null);
        while (!Look())
        {
            Proceed();
        }

        _untilThrew?.Throw();
        return _isMet;
    }

    /// <summary>Passes time on the chip, until a time or a condition, or until <see cref="MustPause"/>.</summary>
    public void Pass(long until, Func<bool>? condition) =>
        _chip.Run(Math.Min(until, _end), () => Look() || IsHalted || condition?.Invoke() == true);

    public void Dispose()
    {
        _boot?.Dispose();
        _boot = null;
    }

    /// <summary>Serves the drivers, and says whether the run is over.</summary>
    private bool Look()
    {
        if (!IsHalted)
        {
            _boot?.ServeInterrupts();
        }

        try
        {
            _isMet = _isMet || _until();
        }
        catch (Exception problem)
        {
            // This may be a thread of the application, which must not catch it.
            (_untilThrew, _isMet) = (ExceptionDispatchInfo.Capture(problem), true);
        }

        return IsDue;
    }

    private void Proceed()
    {
        if (BootIsDue && BootsQuickly)
        {
            Dispose();
            StartRuntime();
        }
        else if (BootIsDue)
        {
            Dispose();
            StartUp.BeginBooter(_chip);
            _stage = _chip.Gpio.IsHigh(_chip.Description.Button) == PressedButtonIsHigh ? Stage.StaysInBooter : Stage.AwaitsCrystal;
        }
        else if (IsHalted || _stage == Stage.StaysInBooter)
        {
            bool wasHalted = IsHalted;
            _chip.Run(_end, () => Look() || BootIsDue || IsHalted != wasHalted);
        }
        else if (_stage == Stage.AwaitsCrystal)
        {
            AwaitCrystal();
        }
        else if (_chip.Time.Now < _loadedAt)
        {
            Pass(_loadedAt, null);
        }
        else
        {
            (_boot, _stage) = (_boot ?? new(this, _host, _application), Stage.Running);
            Alive?.Invoke();
            _boot.Interpreter.RunNext();
        }
    }

    private void AwaitCrystal()
    {
        if (StartUp.HasCrystal(_chip))
        {
            StartRuntime();
        }
        else
        {
            Pass(_end, () => StartUp.HasCrystal(_chip));
        }
    }

    private void StartRuntime()
    {
        _stage = Stage.Loading;
        _host.Restart();
        if (!IsHalted)
        {
            if (!BootsQuickly)
            {
                StartUp.BeginRuntime(_chip);
            }

            Starting?.Invoke();
            _loadedAt = _chip.Time.Now + (BootsQuickly ? 0 : Timeline.FromTimeSpan(Loading));
        }
    }
}
