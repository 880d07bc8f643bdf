using System;

namespace NfClassB.Supervision;

/// <summary>Paces a monitor, or a module of the application's own.</summary>
/// <remarks>
/// The start-up test counts the calls that a pass takes. From then on the module is called on every step, one call falls
/// due every <c>_interval</c>, and a late step makes up for those that it missed.
/// </remarks>
internal sealed class AddedModule
{
    // Ends a start-up pass if the time base does not.
    private const uint MostStartUpCalls = 10000000;

    // A slow actuator may be switched again before it has settled, but not for ever.
    private const uint WaitsPerPass = 4;

    public readonly SupervisedModule View;
    public readonly AddedModule Next;
    public readonly ITestModule Test;

    // The seal covers the four fields above it.
    private readonly uint _deadline;
    private uint _interval;
    private uint _due;
    private uint _passedAt;
    private uint _seal;

    private bool _midPass;

    public AddedModule(ITestModule test, uint safetyTime, AddedModule next)
    {
        uint waits = test is IWaitingModule waiting ? waiting.LongestWait * WaitsPerPass : 0;
        Next = next;
        Test = test;
        _deadline = waits > safetyTime ? waits : safetyTime;
        _seal = ~_deadline;
        View = new SupervisedModule(test.Fault.Module, new PassCount());
    }

    /// <summary>Runs one whole pass, and plans those to come by the calls that it took. Null if it passed.</summary>
    public Fault RunStartUp(Watchdog watchdog, SupplyGate supply)
    {
        bool waits = Test is IWaitingModule;
        uint start = Timebase.Microseconds;
        for (uint calls = 1; ; calls++)
        {
            watchdog.FeedStartUp(Abi.TurnNext);

            // The wait for a supply is no part of the pass.
            uint before = Timebase.Microseconds;
            Fault fault = supply?.Await(watchdog);
            if (fault != null)
            {
                return fault;
            }

            uint calledAt = Timebase.Microseconds;
            start += calledAt - before;
            TmStatus status;
            try
            {
                status = Test.Run();
            }
            catch (Exception thrown)
            {
                return Threw(thrown);
            }

            uint now = Timebase.Microseconds;
            if (status == TmStatus.Passed)
            {
                // Waiting is not work, so it counts neither as calls nor as load.
                _interval = Schedule.PassTime(_deadline) / (waits ? 1 : calls);
                _seal -= _interval;
                View.Count.EndedAt = waits ? calledAt : start;
                View.Count.Note(now);
                return null;
            }

            if (status != TmStatus.PartialPassed)
            {
                return View.Blame(Test.Fault, status);
            }

            if (now - start > _deadline || calls == MostStartUpCalls)
            {
                return Late(now - start);
            }
        }
    }

    /// <summary>Times the next pass from now.</summary>
    public void Begin(uint now)
    {
        _seal += _passedAt + _due - now - now;
        _passedAt = _due = now;
    }

    /// <summary>Makes the calls that are due, and at least one. Null if all is well.</summary>
    public Fault Step(uint now)
    {
        if (_seal != ~(_deadline + _interval + _due + _passedAt))
        {
            return View.BlameDamage(Site.AddedModule);
        }

        uint sincePass = now - _passedAt;
        bool more;
        do
        {
            TmStatus status;
            try
            {
                status = Test.Run();
            }
            catch (Exception thrown)
            {
                return Threw(thrown);
            }

            if (status != TmStatus.Passed && status != TmStatus.PartialPassed)
            {
                return View.Blame(Test.Fault, status);
            }

            // A pass of one call leaves nothing to make up, and an early call buys no time.
            bool behind = (_midPass || status != TmStatus.Passed) && (int)(now - _due) >= 0;
            uint due = (behind ? _due : now) + _interval;
            _seal += _due - due;
            _due = due;
            _midPass = status != TmStatus.Passed;
            if (!_midPass)
            {
                _seal += _passedAt - now;
                _passedAt = now;
                View.Count.Note(now);
            }

            more = behind && (int)(now - due) >= 0 && _interval != 0;
        }
        while (more && sincePass <= _deadline);

        return sincePass > _deadline ? Late(sincePass) : null;
    }

    private Fault Threw(Exception thrown)
    {
        Fault fault = thrown is OutOfMemoryException ? throw thrown : View.Blame(TmStatus.Error, FaultReason.ModuleThrew);
        fault.Thrown = thrown;
        return fault;
    }

    private Fault Late(uint microseconds) => View.Blame(TmStatus.Failed, FaultReason.PassLate, _deadline, microseconds);
}
