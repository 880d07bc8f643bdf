namespace NfClassB.VirtualBoard.Faults;

public enum FlowDefect
{
    Skip,
    Repeat,

    /// <summary>Two checkpoints change places.</summary>
    Swap,

    Early,
    Late,
}

/// <summary>The application's loop passes a checkpoint wrongly.</summary>
public sealed record FlowFault(FlowDefect Defect) : HostedFault
{
    protected override string Text => $"flow:{Defect.ToString().ToLowerInvariant()}";

    internal static FlowFault From(FaultFields fields) => new(Enum.Parse<FlowDefect>(fields[1], ignoreCase: true));

    protected override string? Problem(IHostedApplication target) =>
        target.MisleadFlow is null ? "This application has no flow monitor. Use 'nfclassb campaign --fault'." : null;

    protected override IDisposable Strike(Stm32F4 board, IHostedApplication target)
    {
        target.MisleadFlow!(Defect);
        return new Undo(() => target.MisleadFlow(null));
    }
}
