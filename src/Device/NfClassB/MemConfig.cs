using NfClassB.Memory;

namespace NfClassB;

/// <summary>What a flash or RAM test covers, and in what steps. Changing it while it is configured gives Error.</summary>
public sealed class MemConfig
{
    /// <summary>A number of sections per step that tests everything in one call.</summary>
    public const uint AllSections = uint.MaxValue;

    private MemSubset _subset;
    private uint _numSectionsAtomic;

    /// <summary>Creates a configuration.</summary>
    public MemConfig(MemSubset subset, uint numSectionsAtomic)
    {
        _subset = subset;
        _numSectionsAtomic = numSectionsAtomic;
    }

    /// <summary>The first subset.</summary>
    public MemSubset Subset
    {
        get => _subset;
        set
        {
            _subset = value;
            ConfigEdits.Note();
        }
    }

    /// <summary>The sections that one Run call tests: 1,024 bytes each in flash, 128 in RAM.</summary>
    public uint NumSectionsAtomic
    {
        get => _numSectionsAtomic;
        set
        {
            _numSectionsAtomic = value;
            ConfigEdits.Note();
        }
    }
}
