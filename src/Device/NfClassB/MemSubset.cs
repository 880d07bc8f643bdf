using NfClassB.Flash;
using NfClassB.Memory;

namespace NfClassB;

/// <summary>One stretch of flash or RAM to test, in a linked list of them.</summary>
public sealed class MemSubset
{
    private uint _startAddr;
    private uint _endAddr;
    private MemSubset _next;
    private bool _exclusive;

    /// <summary>Creates a subset. The end address is inclusive.</summary>
    public MemSubset(uint startAddr, uint endAddr, MemSubset next = null)
    {
        _startAddr = startAddr;
        _endAddr = endAddr;
        _next = next;
    }

    /// <summary>The first address: a multiple of 1,024 in flash, and of 4 in RAM.</summary>
    public uint StartAddr
    {
        get => _startAddr;
        set
        {
            _startAddr = value;
            Learned = null;
            ConfigEdits.Note();
        }
    }

    /// <summary>The last address. The size is a multiple of 4 in flash, and of 32 in RAM.</summary>
    public uint EndAddr
    {
        get => _endAddr;
        set
        {
            _endAddr = value;
            Learned = null;
            ConfigEdits.Note();
        }
    }

    /// <summary>The next subset, or null.</summary>
    public MemSubset Next
    {
        get => _next;
        set
        {
            _next = value;
            ConfigEdits.Note();
        }
    }

    /// <summary>
    /// Your word that nothing else uses this RAM: not the interpreter, its heaps, an interrupt or DMA. The options
    /// that destroy data need it. A stock firmware has no such RAM; reserve some in its linker script.
    /// </summary>
    public bool Exclusive
    {
        get => _exclusive;
        set
        {
            _exclusive = value;
            ConfigEdits.Note();
        }
    }

    /// <summary>The CRCs that take the place of this flash subset's slots, or null. They fit its present addresses only.</summary>
    internal LearnedCrcs Learned { get; set; }
}
