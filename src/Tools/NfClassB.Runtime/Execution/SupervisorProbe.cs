using NfClassB.VirtualBoard;

namespace NfClassB.Runtime;

/// <summary>
/// What the application's supervisor has done, beyond what the chip shows. Its rewritten code calls the static methods, which take no
/// simulated time. Each boot loads its own copy of the library, so a supervisor is known here only as an object.
/// </summary>
internal sealed class SupervisorProbe
{
    private readonly Stm32F4 _chip;
    private string? _thrown;

    public SupervisorProbe(Stm32F4 chip)
    {
        _chip = chip;
        chip.WasReset += _ => (Started, IsRunning, _thrown) = (null, false, null);
    }

    /// <summary>The first supervisor that began a start-up test, in any boot.</summary>
    public object? First { get; private set; }

    /// <summary>The supervisor whose start-up test ended last in this boot, whatever it gave.</summary>
    public object? Started { get; private set; }

    /// <summary>What the latest start or step of this boot returned.</summary>
    public bool IsRunning { get; private set; }

    public TimeSpan? FirstPassedAt { get; private set; }

    public long StepsPassed { get; private set; }

    private static SupervisorProbe Current => Boot.Current.Supervision;

    public static void OnStarting(object supervisor) => Current.First ??= supervisor;

    public static bool OnStarted(bool passed, object supervisor)
    {
        SupervisorProbe probe = Current;
        (probe.Started, probe.IsRunning) = (supervisor, passed);
        probe.FirstPassedAt ??= passed ? probe._chip.Now : null;
        return passed;
    }

    public static bool OnStepped(bool passed)
    {
        Current.IsRunning = passed;
        Current.StepsPassed += passed ? 1 : 0;
        return passed;
    }

    public static void OnModuleThrew(Exception thrown) => Current._thrown = CrashReport.Summary(thrown, Boot.Current.Context);

    /// <summary>What a module of the application has thrown since the last call, and where. Null if nothing.</summary>
    public string? TakeThrown() => Interlocked.Exchange(ref _thrown, null);
}
