using NfClassB.Images;
using NfClassB.Monitors;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>
/// The least appliance that uses the supervisor: a loop with a flow monitor, which keeps a relay on. It never switches the
/// relay off, so only the library can.
/// </summary>
internal sealed class Appliance : IHostedApplication
{
    public static readonly TimeSpan SafetyTime = TimeSpan.FromSeconds(1);
    public static readonly Pin Relay = new(52);

    private const int StepMs = 20;
    private const uint GpioBsrr = 0x18;

    // Checkpoint 0 follows the loop's sleep. A defect in timing is just beyond its slot.
    private const int EarliestMs = 10, LatestMs = 40, LongestWorkMs = 5;

    private readonly HostedBoard _hosted;
    private readonly Supervisor _supervisor;
    private readonly FlowMonitor _flow = new([new(EarliestMs, LatestMs), new(0, LongestWorkMs), new(0, LongestWorkMs)]);
    private TimeSpan _turnStart;
    private FlowDefect? _defect;
    private Exception? _crash;

    public Appliance(HostedBoard hosted, Board device, TimeSpan safetyTime)
    {
        _hosted = hosted;
        _supervisor = new(device, (int)safetyTime.TotalMilliseconds, OnFailure, StepMs);
        _supervisor.AddSafeOutput(Relay.Number);
        _supervisor.Add(_flow);
    }

    public KernelImage Kernels => _hosted.Host.Image;

    public ManagedState State => field ??= new(("", _supervisor), ("flow", _flow));

    public Action<FlowDefect?> MisleadFlow => defect => _defect = defect;

    /// <summary>What the fail-safe handler was told.</summary>
    public Fault? Report { get; private set; }

    /// <summary>Why the loop has stopped, or null.</summary>
    public string? Alarm => Report?.ToString() ?? (_hosted.Host.Abort ?? _crash)?.Message;

    private Stm32F4 Chip => _hosted.Chip;

    public void Start()
    {
        StockWatchdog.Start(Chip);
        Execute(() =>
        {
            if (_supervisor.Start())
            {
                uint moder = Chip.Gpio.PortAddress(Relay);
                Chip.Write32(moder, Chip.Read32(moder) | (1u << (2 * Relay.Bit)));
                SwitchOn();
            }
        });
        _turnStart = Chip.Now;
    }

    /// <summary>Sleeps until the next turn of the loop is due, and runs it.</summary>
    public void Turn()
    {
        int period = _defect switch
        {
            FlowDefect.Early => EarliestMs - 1,
            FlowDefect.Late => LatestMs + 1,
            _ => StepMs,
        };

        // The runtime times a sleep by the system clock, so a wrong clock gives itself away to nothing but the clock test.
        TimeSpan due = _turnStart + (TimeSpan.FromMilliseconds(period) / Chip.Rcc.SystemClockFactor);
        Chip.Advance(due > Chip.Now ? due - Chip.Now : TimeSpan.Zero);
        _turnStart = Chip.Now;
        if (Alarm is null && !Chip.ApplicationHangs)
        {
            Execute(Work);
        }

        if (_hosted.Host.Abort is null)
        {
            StockWatchdog.Feed(Chip);
        }
    }

    /// <returns>An action that puts back the managed side as it is now.</returns>
    public Action Save()
    {
        (Action restore, TimeSpan turnStart) = (State.Save(), _turnStart);
        return () =>
        {
            restore();
            (_turnStart, Report, _crash) = (turnStart, null, null);
        };
    }

    private void Work()
    {
        int[] checkpoints = _defect switch
        {
            FlowDefect.Skip => [0, 2],
            FlowDefect.Repeat => [0, 1, 1, 2],
            FlowDefect.Swap => [0, 2, 1],
            _ => [0, 1, 2],
        };
        Array.ForEach(checkpoints, _flow.Reach);
        if (_supervisor.Step())
        {
            SwitchOn();
        }
    }

    private void SwitchOn() => Chip.Write32(Chip.Gpio.PortAddress(Relay) + GpioBsrr, 1u << Relay.Bit);

    // On a device an exception ends the thread, and leaves the rest to the watchdog.
    private void Execute(Action code)
    {
        _hosted.Bind();
        try
        {
            code();
        }
        catch (Exception problem)
        {
            _crash = problem;
        }
    }

    // Once the core has stopped, a real interpreter would not have got here.
    private void OnFailure(int code, Fault fault) => Report = _hosted.Host.Abort is null ? fault : null;
}
