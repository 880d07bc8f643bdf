using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Gathers the signs of trouble into failures. Signs belong to one failure until the appliance has recovered from it.</summary>
internal sealed class FailureLog(Stm32F4 chip)
{
    private readonly List<Failure> _all = [], _unsafeOutputs = [];
    private int? _open;
    private bool _stoppedClockIsExpected;

    // The failure that was found before the supervisor started, until the start has reported it too.
    private int? _early;

    public IReadOnlyList<Failure> All => _all;

    public IReadOnlyList<Failure> UnsafeOutputs => _unsafeOutputs;

    /// <summary>The failure from which the appliance has not recovered.</summary>
    public Failure? Current => _open is int open ? _all[open] : null;

    public IEnumerable<Failure> Unexpected => _all.Where(failure => !failure.WasExpected);

    public bool HasUnexpected => _all.Exists(failure => !failure.WasExpected);

    /// <summary>The oldest failure that the supervisor has named and that nothing has expected yet, or -1.</summary>
    public int NextNamed => _all.FindIndex(failure => failure is { WasExpected: false, Fault: not null });

    /// <summary>
    /// The start's own report of the current failure, which the power-on test had found. Nothing need expect it, but one step may.
    /// </summary>
    public (TimeSpan Time, Fault Fault)? SecondReport { get; set; }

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

    /// <param name="isBeforeStart">No supervisor has armed the guard in this boot.</param>
    public void AddFault(TimeSpan time, Fault fault, bool isBeforeStart = false)
    {
        // The first supervisor runs on, so whatever goes wrong later is a failure of its own.
        if (fault.Reason == FaultReason.AnotherSupervisor)
        {
            _all.Add(new(time, Words.Of(fault), fault) { NamedAt = time });
            return;
        }

        // The start clears the power-on test's record, and then writes the same fault again.
        if (_open is null && _early is int early && IsSame(_all[early].Fault!, fault))
        {
            (_open, _early, SecondReport) = (early, null, (time, fault));
            return;
        }

        AddSymptom(time, "");
        if (Current is { Fault: null } unnamed)
        {
            _early = isBeforeStart ? _open : null;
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

    public void Recover() => (_open, SecondReport) = (null, null);

    /// <summary>The power has been cut or a supervisor runs, so whatever is found from now on is a new failure.</summary>
    public void ForgetEarlyFailure() => _early = null;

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

    private static bool IsSame(Fault one, Fault other) =>
        (one.Module, one.Reason, one.Address) == (other.Module, other.Reason, other.Address);
}
