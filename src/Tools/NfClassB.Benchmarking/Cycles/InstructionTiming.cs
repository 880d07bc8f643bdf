namespace NfClassB.Benchmarking;

/// <summary>What the cycle model knows of an instruction before it runs.</summary>
/// <param name="Cycles">With no wait states, and with the refill of a branch that is always taken.</param>
/// <param name="Results">The registers that a data-processing instruction writes, a bit for each.</param>
/// <param name="AddressRegisters">The registers from which a load or store takes its address, a bit for each.</param>
internal sealed record InstructionTiming(int Cycles, InstructionTraits Traits, uint Results, uint AddressRegisters)
{
    public bool Has(InstructionTraits trait) => (Traits & trait) != 0;
}
