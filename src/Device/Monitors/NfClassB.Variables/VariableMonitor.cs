namespace NfClassB.Monitors;

/// <summary>Makes safe variables and checks them all, so that damage shows even in one that is seldom read.</summary>
public sealed class VariableMonitor : ITestModule
{
    private readonly Latch _latch = new(ModuleId.Variables);
    private SafeInt32 _last;

    /// <inheritdoc/>
    public Fault Fault => _latch.Fault;

    /// <summary>Makes a variable. Add at least one before the supervisor starts.</summary>
    public SafeInt32 Add(int value)
    {
        lock (_latch)
        {
            return _last = new SafeInt32(_latch, _last, value);
        }
    }

    /// <inheritdoc/>
    public TmStatus Run()
    {
        SafeInt32 variable = _last;
        if (variable == null)
        {
            return _latch.Fail(FaultReason.ArgumentMissing, 0, 0, 0);
        }

        while (variable != null && variable.TryRead(out _))
        {
            variable = variable.Previous;
        }

        return _latch.Status;
    }
}
