using System;

namespace NfClassB;

/// <summary>A module's place in the supervisor's schedule, and how it is doing.</summary>
/// <remarks>
/// The start-up test counts the calls that a pass takes. From then on one call falls due every <c>_interval</c>, and a
/// late step makes up for those that it missed. A module is also called when <c>_mostIdleSteps</c> have gone by without
/// a call, so a time base that stands still cannot keep the clock test from running.
/// </remarks>
public sealed class SupervisedModule
{
    // Ends a start-up pass if the time base does not.
    private const uint MostStartUpCalls = 10000000;

    private readonly ITestModule _test;
    private readonly Fault _own;

    // Invariant: the seal is the inverse of the sum of the five fields above it. Once the module has begun, it is
    // adjusted and not computed afresh, so that it cannot absorb a bit that flipped during a test.
    private readonly uint _deadline;
    private readonly uint _mostIdleSteps;
    private uint _interval;
    private uint _due;
    private uint _passedAt;
    private uint _seal;

    private uint _idleSteps;
    private uint _passes;
    private uint _passMicroseconds;
    private TmStatus _status = TmStatus.NotTested;
    private TmStatus _forced = TmStatus.NotTested;

    internal SupervisedModule(ITestModule test, uint deadline, uint mostIdleSteps)
    {
        _test = test;
        _own = new Fault(test.Fault.Module);
        _deadline = deadline;
        _mostIdleSteps = mostIdleSteps;
    }

    /// <summary>The module's code. The RAM cells and the address lines are two modules with one code.</summary>
    public ModuleId Module => _own.Module;

    /// <summary>Passed once a pass is complete, and Failed or Error for the module that stopped the supervisor.</summary>
    public TmStatus Status => _status;

    /// <summary>The complete passes so far, that of the start-up test included.</summary>
    public uint Passes => _passes;

    /// <summary>The time from the end of one pass to the end of the next, as last measured. At first, the start-up pass's duration.</summary>
    public uint PassMicroseconds => _passMicroseconds;

    internal void Force(TmStatus status) => _forced = status;

    /// <summary>Runs one whole pass, and spreads those to come over <paramref name="plannedPass"/>. Null if it passed.</summary>
    internal Fault RunStartUp(uint plannedPass)
    {
        uint start = Timebase.Microseconds;
        uint calls = 0;
        TmStatus status;
        do
        {
            status = Call();
            calls++;
            _passMicroseconds = Timebase.Microseconds - start;
        }
        while (status == TmStatus.PartialPassed && _passMicroseconds <= _deadline && calls < MostStartUpCalls);

        if (status != TmStatus.Passed)
        {
            return status == TmStatus.PartialPassed ? Late(_passMicroseconds) : Explain(status);
        }

        _interval = plannedPass / calls;
        _seal = ~(_deadline + _mostIdleSteps + _interval);
        _passes = 1;
        _status = TmStatus.Passed;
        return null;
    }

    internal void Begin(uint now)
    {
        _passedAt = now;
        _due = now + _interval;
        _seal -= _due + _passedAt;
    }

    /// <summary>Makes the calls that are due. Null if all is well.</summary>
    internal Fault Step(uint now)
    {
        if (_seal != ~(_deadline + _mostIdleSteps + _interval + _due + _passedAt))
        {
            return Explain(_own.SetError(FaultReason.StateCorrupted));
        }

        if (_idleSteps++ >= _mostIdleSteps || (int)(now - _due) >= 0)
        {
            _idleSteps = 0;
            TmStatus status;
            do
            {
                status = Call();
                _due += _interval;
                _seal -= _interval;
            }
            while (status == TmStatus.PartialPassed && (int)(now - _due) >= 0 && _interval != 0);

            if (status == TmStatus.Passed)
            {
                // A module that is called on every step is short, so the step's own time will do for it.
                now = _mostIdleSteps == 0 ? now : Timebase.Microseconds;
                _passMicroseconds = now - _passedAt;
                _seal += _due + _passedAt - (now + _interval + now);
                _passedAt = now;
                _due = now + _interval;
                _passes++;
                return _passMicroseconds > _deadline ? Late(_passMicroseconds) : null;
            }

            if (status != TmStatus.PartialPassed)
            {
                return Explain(status);
            }
        }

        return now - _passedAt > _deadline ? Late(now - _passedAt) : null;
    }

    private TmStatus Call()
    {
        TmStatus status;
        try
        {
            status = _test.Run();
        }
        catch (Exception)
        {
            return _own.SetError(FaultReason.ModuleThrew);
        }

        // Artificial failing replaces a pass, and never a real fault. A corrupted _forced is no pass either.
        return _forced == TmStatus.NotTested || (status != TmStatus.Passed && status != TmStatus.PartialPassed) ? status
            : _forced == TmStatus.Failed ? _own.SetFailed(FaultReason.Artificial)
            : _own.SetError(_forced == TmStatus.Error ? FaultReason.Artificial : FaultReason.StateCorrupted);
    }

    private Fault Late(uint microseconds) => Explain(_own.SetFailed(FaultReason.PassLate, 0, _deadline, microseconds));

    private Fault Explain(TmStatus status)
    {
        Fault fault = _own.Reason != FaultReason.None ? _own : _test.Fault;
        if (fault == null || fault.Status != status || status is not (TmStatus.Failed or TmStatus.Error))
        {
            fault = _own;
            fault.SetError(FaultReason.BadStatus, 0, (uint)TmStatus.Passed, (uint)status);
        }

        _status = fault.Status;
        return fault;
    }
}
