namespace NfClassB.Benchmarking;

/// <summary>Instructions as counted, and cycles as modelled.</summary>
internal readonly record struct Cost(long Instructions, long Cycles)
{
    public static Cost operator +(Cost a, Cost b) => new(a.Instructions + b.Instructions, a.Cycles + b.Cycles);

    /// <summary>For each of so many units, rounded up.</summary>
    public Cost Per(long units) => new((Instructions + units - 1) / units, (Cycles + units - 1) / units);
}
