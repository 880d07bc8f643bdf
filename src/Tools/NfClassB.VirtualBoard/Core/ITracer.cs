namespace NfClassB.VirtualBoard;

/// <summary>Follows execution in program order. A branch was taken when the next instruction is not the one that follows it.</summary>
public interface ITracer
{
    /// <summary>Called before the instruction runs.</summary>
    /// <param name="opcode">A 32-bit instruction has its first halfword in the upper half.</param>
    /// <param name="executed">False inside an IT block when the condition fails.</param>
    void Instruction(uint address, uint opcode, int size, bool executed);

    /// <summary>A load or store by the instruction last reported, one call for each register.</summary>
    void Access(uint address, int size, bool isWrite);
}
