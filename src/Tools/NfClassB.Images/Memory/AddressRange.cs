namespace NfClassB.Images;

/// <summary>The addresses from <paramref name="Start"/> to <paramref name="End"/>, both included, as in a subset.</summary>
public readonly record struct AddressRange(uint Start, uint End)
{
    public long Size => (long)End - Start + 1;

    public bool Contains(uint address) => address >= Start && address <= End;

    public bool Overlaps(AddressRange other) => Start <= other.End && other.Start <= End;

    /// <summary>The first <paramref name="size"/> addresses, of which there is at least one.</summary>
    public AddressRange First(int size) => new(Start, Start + (uint)size - 1);

    public override string ToString() => $"0x{Start:X8}-0x{End:X8}";

    /// <summary>Joins the neighbours in a list of ranges that is in address order.</summary>
    public static List<AddressRange> Join(IEnumerable<AddressRange> ranges)
    {
        List<AddressRange> joined = [];
        foreach (AddressRange range in ranges)
        {
            if (joined.Count > 0 && joined[^1].End + 1L == range.Start)
            {
                joined[^1] = joined[^1] with { End = range.End };
            }
            else
            {
                joined.Add(range);
            }
        }

        return joined;
    }
}
