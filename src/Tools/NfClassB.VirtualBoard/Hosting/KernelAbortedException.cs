namespace NfClassB.VirtualBoard;

public enum KernelAbort
{
    /// <summary>The chip was reset: by a watchdog, by the kernel or from outside.</summary>
    Reset,

    LockUp,

    /// <summary>The call spun for good, or passed <see cref="KernelHost.InstructionLimit"/>.</summary>
    Runaway,
}

/// <summary>A hosted call cannot return. On a device, the managed code would have stopped here.</summary>
/// <param name="fault">The fault that the core took first, if it took one.</param>
public sealed class KernelAbortedException(KernelAbort kind, uint pc, CoreFault? fault, ResetCause? resetCause)
    : Exception(Describe(kind, resetCause) + $" at PC 0x{pc:X8}" + (fault is null ? "." : $", after {fault}."))
{
    public KernelAbort Kind { get; } = kind;

    public uint Pc { get; } = pc;

    public CoreFault? Fault { get; } = fault;

    public ResetCause? ResetCause { get; } = resetCause;

    private static string Describe(KernelAbort kind, ResetCause? cause) => kind switch
    {
        KernelAbort.Reset => $"The chip was reset ({cause})",
        KernelAbort.LockUp => "The core locked up",
        _ => "The native code did not return, and was left",
    };
}
