using System;

namespace NfClassB;

/// <summary>A stretch of addresses.</summary>
public sealed class MemoryRange
{
    private readonly uint _start;
    private readonly uint _size;

    /// <summary>Creates the range of <paramref name="size"/> bytes from <paramref name="start"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The range is empty, or runs off the address space.</exception>
    public MemoryRange(uint start, uint size)
    {
        if (start + size <= start)
        {
            throw new ArgumentOutOfRangeException(nameof(size));
        }

        _start = start;
        _size = size;
    }

    /// <summary>The first address.</summary>
    public uint Start => _start;

    /// <summary>The number of bytes.</summary>
    public uint Size => _size;

    /// <summary>The last address.</summary>
    public uint End => _start + _size - 1;

    /// <summary>Changes whenever one bit of the start or the size does.</summary>
    internal uint Checksum => _start + (_size * 3);
}
