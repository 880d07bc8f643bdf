namespace NfClassB.VirtualBoard;

/// <summary>The core's mode at the start of a hosted call. The default is that of an interop call on nanoCLR.</summary>
public readonly record struct EntryState
{
    public bool Unprivileged { get; init; }

    /// <summary>Inside the SVCall handler, and so on the main stack.</summary>
    public bool HandlerMode { get; init; }

    /// <summary>PRIMASK is set.</summary>
    public bool InterruptsMasked { get; init; }

    public bool OnMainStack { get; init; }

    /// <summary>CONTROL.FPCA is clear.</summary>
    public bool NoFpuContext { get; init; }
}
