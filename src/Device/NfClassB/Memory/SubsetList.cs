namespace NfClassB.Memory;

/// <summary>Builds a linked list of subsets, in the order that they are added.</summary>
internal sealed class SubsetList
{
    private MemSubset _last;

    public MemSubset First { get; private set; }

    /// <summary>Adds the addresses from <paramref name="start"/> up to, but without, <paramref name="limit"/>.</summary>
    public MemSubset Add(uint start, uint limit)
    {
        var subset = new MemSubset(start, limit - 1);
        if (_last == null)
        {
            First = subset;
        }
        else
        {
            _last.Next = subset;
        }

        return _last = subset;
    }
}
