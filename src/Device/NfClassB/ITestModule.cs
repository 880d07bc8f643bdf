namespace NfClassB;

/// <summary>A test that the supervisor runs. The library's modules and your own have the same shape.</summary>
public interface ITestModule
{
    /// <summary>Names the module, and says why <see cref="Run"/> last gave Failed or Error. Always the same object.</summary>
    Fault Fault { get; }

    /// <summary>Does one short step of the test, without blocking or allocating.</summary>
    /// <returns>
    /// Passed when a whole pass is complete, and the next call starts another; PartialPassed when more remains;
    /// otherwise the result of <see cref="Fault.SetFailed"/> or <see cref="Fault.SetError"/>.
    /// </returns>
    TmStatus Run();
}
