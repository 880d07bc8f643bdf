using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Gathers the signs of trouble into failures. Signs belong to one failure until the appliance has recovered from it.</summary>
internal sealed class FailureLog(Stm32F4 chip)
{
    private readonly List<Failure> _all = [], _unsafeOutputs = [];
    private int? _open;
    private bool _stoppedClockIsExpected;

    public IReadOnlyList<Failure> All => _all;

    public IReadOnlyList<Failure> UnsafeOutputs => _unsafeOutputs;

    /// <summary>The failure from which the appliance has not recovered.</summary>
    public Failure? Current => _open is int open ? _all[open] : null;

    public IEnumerable<Failure> Unexpected => _all.Where(failure => !failure.WasExpected);

    public bool HasUnexpected => _all.Exists(failure => !failure.WasExpected);

    /// <summary>The oldest failure that the supervisor has named and that nothing has expected yet, or -1.</summary>
    public int NextNamed => _all.FindIndex(failure => failure is { WasExpected: false, Fault: not null });

    public bool HasUnexpectedStoppedClock => _all.Exists(failure => failure is { WasExpected: false, IsOfStoppedClock: true });

    /// <summary>Something that the supervisor names too, sooner or later: a core fault, a lock-up or a watchdog's reset.</summary>
    public void AddSymptom(TimeSpan time, string message)
    {
        if (_open is null)
        {
            _open = _all.Count;
            bool isDead = chip.Rcc.SystemClockIsDead;
            _all.Add(new(time, message, null) { IsOfStoppedClock = isDead, WasExpected = isDead && _stoppedClockIsExpected });
        }
    }

    public void AddFault(TimeSpan time, Fault fault)
    {
        // The first supervisor runs on, so whatever goes wrong later is a failure of its own.
        if (fault.Reason == FaultReason.AnotherSupervisor)
        {
            _all.Add(new(time, Words.Of(fault), fault) { NamedAt = time });
            return;
        }

        AddSymptom(time, "");
        if (Current is { Fault: null } unnamed)
        {
            _all[_open!.Value] = unnamed with { Fault = fault, NamedAt = time, Message = $"{Words.Of(fault)} {unnamed.Message}".TrimEnd() };
        }
    }

    /// <summary>Adds to the current failure's message what lay behind it, such as a module's exception.</summary>
    public void AddCause(string cause)
    {
        if (Current is Failure failure)
        {
            _all[_open!.Value] = failure with { Message = $"{failure.Message} {cause}" };
        }
    }

    /// <summary>Something that no fault excuses, such as an exception in the application.</summary>
    public void AddOther(TimeSpan time, string message) => _all.Add(new(time, message, null));

    /// <summary>Something that was still amiss at the end of the run.</summary>
    public void AddFinding(TimeSpan time, string message) => _all.Add(new(time, message, null) { IsFinding = true });

    public void AddStoppedClock(TimeSpan time)
    {
        _stoppedClockIsExpected = false;
        _all.Add(new(time, StoppedClock.Message, null) { IsFinding = true, IsOfStoppedClock = true });
    }

    /// <summary>It stands alone and names no fault, so nothing can expect it.</summary>
    public void AddUnsafeOutput(TimeSpan time, string message)
    {
        AddOther(time, message);
        _unsafeOutputs.Add(_all[^1]);
    }

    public void NoteSafe(TimeSpan time)
    {
        if (Current is { SafeAt: null } unsafeSoFar)
        {
            _all[_open!.Value] = unsafeSoFar with { SafeAt = time };
        }
    }

    public void Recover() => _open = null;

    public void Expect(int index) => _all[index] = _all[index] with { WasExpected = true };

    /// <summary>Accounts for the stop, and for the watchdog's reset that comes of it sooner or later.</summary>
    public void ExpectStoppedClock()
    {
        _stoppedClockIsExpected = true;
        for (int index = 0; index < _all.Count; index++)
        {
            if (_all[index].IsOfStoppedClock)
            {
                Expect(index);
            }
        }
    }
}
