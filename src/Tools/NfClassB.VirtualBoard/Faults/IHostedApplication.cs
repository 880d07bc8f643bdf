namespace NfClassB.VirtualBoard.Faults;

/// <summary>What a <see cref="HostedFault"/> can reach.</summary>
public interface IHostedApplication
{
    KernelImage Kernels { get; }

    /// <summary>The library's objects. To be read once the supervisor has started, and so has made them all.</summary>
    ManagedState State { get; }

    /// <summary>Tells the application's loop how to go wrong, or with null to go right. Null for a loop without checkpoints.</summary>
    Action<FlowDefect?>? MisleadFlow => null;
}
