using System.Device.Gpio;
using NfClassB.Appliance;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>A call of the fail-safe handler.</summary>
/// <param name="FromRecord">The fault was found in the record, after a reset.</param>
internal sealed record HandlerCall(TimeSpan Time, int Code, Fault Fault, bool FromRecord);

/// <summary>The managed code stopped because its core did.</summary>
internal sealed record CoreStop(TimeSpan Time, KernelAbortedException Cause);

/// <summary>
/// The sample appliance on a hosted board. This plays the runtime's part: it starts the appliance, steps it as
/// simulated time passes, and starts a new one after each reset.
/// </summary>
internal sealed class ApplianceRun(HostedBoard board) : IHostedApplication
{
    public static readonly Pin Relay = new(Heater.RelayPin);

    private static readonly TimeSpan StepTime = TimeSpan.FromMilliseconds(Heater.StepMs);

    private readonly List<HandlerCall> _handlerCalls = [];
    private readonly List<CoreStop> _stops = [];
    private bool _booted;

    public HostedBoard Board => board;

    /// <summary>The appliance of the current boot; null before it exists and once its core has stopped.</summary>
    public Heater? Heater { get; private set; }

    /// <summary>The supervisor of the first boot.</summary>
    public Supervisor? FirstSupervisor { get; private set; }

    /// <summary>When the first start-up test passed.</summary>
    public TimeSpan? StartedAt { get; private set; }

    /// <summary>The periodic steps that passed.</summary>
    public long Steps { get; private set; }

    public IReadOnlyList<HandlerCall> HandlerCalls => _handlerCalls;

    public IReadOnlyList<CoreStop> Stops => _stops;

    public bool HasFailed => _handlerCalls.Count > 0 || _stops.Count > 0;

    KernelImage IHostedApplication.Kernels => board.Host.Image;

    ManagedState IHostedApplication.State => new(("", FirstSupervisor!));

    /// <summary>Injects faults before the first step. If one must follow the supervisor's start, this takes that step.</summary>
    public void Inject(IEnumerable<FaultSpec> faults)
    {
        foreach (FaultSpec fault in faults.OrderBy(FollowsStart))
        {
            if (FollowsStart(fault) && FirstSupervisor is null)
            {
                Step();
            }

            board.Chip.Inject(fault is HostedFault hosted ? hosted.AimedAt(this) : fault);
        }

        static bool FollowsStart(FaultSpec fault) => fault is HostedFault { FollowsStart: true };
    }

    /// <summary>Runs until a simulated time, or until a condition holds after a step.</summary>
    public void RunUntil(TimeSpan time, Func<bool>? condition = null)
    {
        while (board.Chip.Now < time && condition?.Invoke() != true)
        {
            Step();
        }
    }

    /// <summary>Boots if that is due, or else runs one turn of the appliance's loop; and then sleeps for a step.</summary>
    public void Step()
    {
        Stm32F4 chip = board.Chip;
        TimeSpan began = chip.Now;
        board.Bind();
        try
        {
            if (!_booted)
            {
                Boot();
            }
            else if (Heater is not null && !(chip.ApplicationHangs && Heater.Supervisor.IsRunning))
            {
                Heater.Step();
                Steps += Heater.Supervisor.IsRunning ? 1 : 0;
            }
        }
        catch (KernelAbortedException)
        {
            // The host keeps the cause.
        }

        if (board.Host.Abort is null)
        {
            StockWatchdog.Feed(chip);
        }

        NoteStop();
        chip.Advance(began + StepTime > chip.Now ? began + StepTime - chip.Now : TimeSpan.Zero);
        NoteStop();
    }

    private void Boot()
    {
        if (board.Host.Abort is not null)
        {
            board.Host.Restart();
        }

        _booted = true;
        StockWatchdog.Start(board.Chip);
        Heater = new Heater(board.Device, new GpioController(new VirtualGpioDriver(board.Host)), OnFailure);
        FirstSupervisor ??= Heater.Supervisor;
        if (Heater.Start())
        {
            StartedAt ??= board.Chip.Now;
        }
    }

    private void OnFailure(int code, Fault fault)
    {
        // Device code takes the host's exception for a module's, and goes on where a real interpreter would be dead.
        if (board.Host.Abort is null)
        {
            _handlerCalls.Add(new(board.Chip.Now, code, fault, fault == Heater?.Supervisor.RecordedFault));
        }
    }

    private void NoteStop()
    {
        if (board.Host.Abort is KernelAbortedException cause && _booted)
        {
            if (_stops.Count == 0 || _stops[^1].Cause != cause)
            {
                _stops.Add(new(cause.Kind == KernelAbort.Reset ? board.Chip.Resets[^1].Time : board.Chip.Now, cause));
            }

            Heater = null;
            _booted = cause.Kind != KernelAbort.Reset;
        }
    }
}
