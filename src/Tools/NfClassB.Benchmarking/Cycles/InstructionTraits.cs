namespace NfClassB.Benchmarking;

[Flags]
internal enum InstructionTraits
{
    None = 0,

    /// <summary>Always refills the pipeline.</summary>
    Jumps = 1,

    /// <summary>Loads by index or from a literal pool, so never as part of a sequence.</summary>
    LooksUp = 2,

    /// <summary>May mask or unmask interrupts.</summary>
    Masks = 4,

    AddressesStack = 8,
    MovesStack = 16,
}
