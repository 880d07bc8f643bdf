namespace NfClassB.Testing;

/// <summary>Gathers the signs of trouble into failures. Signs belong to one failure until the appliance has recovered from it.</summary>
internal sealed class FailureLog
{
    private readonly List<Failure> _all = [];
    private int? _open;

    public IReadOnlyList<Failure> All => _all;

    /// <summary>The failure from which the appliance has not recovered.</summary>
    public Failure? Current => _open is int open ? _all[open] : null;

    public IEnumerable<Failure> Unexpected => _all.Where(failure => !failure.WasExpected);

    public bool HasUnexpected => _all.Exists(failure => !failure.WasExpected);

    /// <summary>The oldest failure that the supervisor has named and that nothing has expected yet, or -1.</summary>
    public int NextNamed => _all.FindIndex(failure => failure is { WasExpected: false, Fault: not null });

    /// <summary>Something that the supervisor names too, sooner or later: a core fault, a lock-up or a watchdog's reset.</summary>
    public void AddSymptom(TimeSpan time, string message)
    {
        if (_open is null)
        {
            _open = _all.Count;
            _all.Add(new(time, message, null));
        }
    }

    public void AddFault(TimeSpan time, Fault fault)
    {
        AddSymptom(time, "");
        if (Current is { Fault: null } unnamed)
        {
            _all[_open!.Value] = unnamed with { Fault = fault, NamedAt = time, Message = $"{Words.Of(fault)} {unnamed.Message}".TrimEnd() };
        }
    }

    /// <summary>Something that no fault excuses, such as an exception in the application.</summary>
    public void AddOther(TimeSpan time, string message) => _all.Add(new(time, message, null));

    /// <summary>Something that was still amiss at the end of the run.</summary>
    public void AddFinding(TimeSpan time, string message) => _all.Add(new(time, message, null) { IsFinding = true });

    public void NoteSafe(TimeSpan time)
    {
        if (Current is { SafeAt: null } unsafeSoFar)
        {
            _all[_open!.Value] = unsafeSoFar with { SafeAt = time };
        }
    }

    public void Recover() => _open = null;

    public void Expect(int index) => _all[index] = _all[index] with { WasExpected = true };
}
