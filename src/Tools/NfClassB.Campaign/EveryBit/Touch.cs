using NfClassB.Images;

namespace NfClassB.Campaign;

internal enum Context
{
    /// <summary>The firmware's own code: the interpreter, the RTOS and the drivers.</summary>
    Firmware,

    /// <summary>A call of the native module.</summary>
    Call,

    /// <summary>One of the guard's exception handlers.</summary>
    Handler,
}

/// <summary>A fetch or a load from flash.</summary>
/// <param name="Bytes">What was read.</param>
/// <param name="Instruction">The address of the instruction that was fetched, or that did the load.</param>
/// <param name="Context">What that instruction was part of.</param>
/// <param name="Call">In a call of the native module, the address at which that began. Otherwise 0.</param>
/// <param name="Time">When the slice of the recording began in which this happened.</param>
internal readonly record struct Touch(AddressRange Bytes, uint Instruction, Context Context, uint Call, TimeSpan Time)
{
    public bool IsFetch => Bytes.Start == Instruction;

    public IEnumerable<uint> Addresses => AddressesOf(Bytes);

    public static IEnumerable<uint> AddressesOf(AddressRange range) =>
        Enumerable.Range(0, (int)range.Size).Select(offset => range.Start + (uint)offset);
}
