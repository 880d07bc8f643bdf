using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>Aims at an application the faults that need to know its objects or the kernels' symbols.</summary>
internal sealed class ApplicationFaults(SimulatedRuntime runtime) : IHostedApplication
{
    private readonly List<HostedFault> _waiting = [];

    public KernelImage Kernels => runtime.Host.Image;

    public ManagedState State => new(("", runtime.Supervision.Started!));

    /// <summary>A fault whose time has come, and that still waits for a supervisor to start.</summary>
    public HostedFault? Overdue => _waiting.Count == 0 ? null : _waiting.Find(fault => fault.At <= Chip.Now);

    private Stm32F4 Chip => runtime.Host.Board;

    /// <summary>No time passes here, so that inputs which are set later are still there from power-on.</summary>
    public IDisposable Inject(HostedFault fault)
    {
        if (fault is FlowFault)
        {
            throw new InputException($"The fault '{fault}' misleads only the loop of 'nfclassb campaign'. Use it there, with --fault.");
        }

        if (!fault.FollowsStart)
        {
            return Chip.Inject(fault.AimedAt(this));
        }

        if (runtime.Supervision.Started is null && Chip.Rcc.SystemClockIsDead)
        {
            throw new InputException($"The fault '{fault}' needs an appliance that has started, and this one has no clock.");
        }

        _waiting.Add(fault);
        if (fault.At > Chip.Now)
        {
            // The run stops there, and so looks for what is due.
            Chip.Agenda.Add(fault.At, () => { });
        }

        StrikeDue();
        return new Undo(() => _waiting.Remove(fault));
    }

    /// <summary>To be called whenever the run stops. These faults strike once, and leave nothing to repair.</summary>
    /// <exception cref="InputException">The supervisor lacks the field that a fault names.</exception>
    public void StrikeDue()
    {
        while (runtime.Supervision.Started is not null && Overdue is HostedFault fault)
        {
            _waiting.Remove(fault);
            fault.AimedAt(this).Strike(Chip);
        }
    }
}
