using System;

namespace NfClassB;

/// <summary>A stretch of addresses.</summary>
public sealed class MemoryRange
{
    // The library reads these and not the properties, each of which costs the interpreter a call.
    internal readonly uint First;
    internal readonly uint Bytes;

    /// <summary>Creates the range of <paramref name="size"/> bytes from <paramref name="start"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The range is empty, or runs off the address space.</exception>
    public MemoryRange(uint start, uint size)
    {
        if (start + size <= start)
        {
            throw new ArgumentOutOfRangeException(nameof(size));
        }

        First = start;
        Bytes = size;
    }

    /// <summary>The first address.</summary>
    public uint Start => First;

    /// <summary>The number of bytes.</summary>
    public uint Size => Bytes;

    /// <summary>The last address.</summary>
    public uint End => First + Bytes - 1;
}
