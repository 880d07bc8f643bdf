namespace NfClassB.VirtualBoard;

/// <summary>A fault that the core took.</summary>
/// <param name="Pc">The instruction. For a data bus error, the start of the straight run of code that holds it.</param>
/// <param name="Address">The address that the bus refused.</param>
public sealed record CoreFault(FaultCause Cause, uint Pc, uint? Address, TimeSpan Time)
{
    public override string ToString() => $"{Cause} at PC 0x{Pc:X8}" + (Address is uint address ? $", address 0x{address:X8}" : "");
}

/// <summary>Why the core faulted. A value under 32 is the bit's number in SCB.CFSR, and one above is 32 more than in SCB.HFSR.</summary>
public enum FaultCause
{
    InstructionAccessViolation = 0,
    InstructionBusError = 8,
    DataBusError = 9,
    UnstackingError = 11,
    StackingError = 12,
    UndefinedInstruction = 16,
    InvalidState = 17,
    InvalidExceptionReturn = 18,
    NoCoprocessor = 19,
    UnalignedAccess = 24,
    VectorTableError = 32 + 1,

    /// <summary>An SVC instruction at a priority that SVCall cannot pre-empt.</summary>
    MaskedSupervisorCall = 32 + 30,

    Breakpoint = 32 + 31,
}
