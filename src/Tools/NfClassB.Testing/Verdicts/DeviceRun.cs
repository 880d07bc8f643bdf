using NfClassB.Testing;

namespace NfClassB.VirtualBoard;

/// <summary>What a device has printed and what has gone wrong on it, whether it is the virtual board or one on a serial port.</summary>
public abstract class DeviceRun
{
    /// <summary>The message of a <see cref="FailureCause.NoSelfTest"/> failure.</summary>
    public const string NoSelfTest = "A self-test was expected to be running at the end.";

    private readonly Journal<DebugLine> _lines = Journals.OfLines();
    private readonly List<FirmwareFailure> _failures = [];

    // Faults read from the chip whose line has not been printed yet.
    private readonly List<FirmwareFailure> _unprinted = [];

    private protected DeviceRun()
    {
    }

    /// <summary>A line was added to <see cref="Lines"/>.</summary>
    public event Action<DebugLine>? LineReceived;

    /// <summary>A failure was added to <see cref="Failures"/>.</summary>
    public event Action<FirmwareFailure>? Failed;

    /// <summary>The time since the run began.</summary>
    public abstract TimeSpan Now { get; }

    /// <summary>The run fails unless unit tests run to their end. It is set if the launcher is deployed, or prints a result.</summary>
    public bool ExpectsTests { get; set; }

    /// <summary>The run fails unless a self-test is running at its end.</summary>
    public bool ExpectsSelfTest { get; set; }

    /// <summary>Failed once the device has recorded or printed a fault.</summary>
    public SelfTestState SelfTest => _failures.Exists(failure => failure.IsReport) ? SelfTestState.Failed : DeviceState;

    /// <summary>The application has ended.</summary>
    public bool IsDone { get; private protected set; }

    /// <summary>Unit tests are expected, and no more of them will run.</summary>
    public bool TestsHaveEnded => ExpectsTests && (IsDone || Has(FailureCause.NotStarted));

    /// <summary>What the unit-test launcher has reported.</summary>
    public IEnumerable<LauncherResult> Tests => _lines.Select(line => LauncherResult.Parse(line.Text)).OfType<LauncherResult>();

    /// <summary>What the device has printed, oldest first.</summary>
    public IReadOnlyList<DebugLine> Lines => _lines;

    /// <summary>Oldest first. The run goes on after a failure, so that what follows it can be seen.</summary>
    public IReadOnlyList<FirmwareFailure> Failures => _failures;

    private protected abstract SelfTestState DeviceState { get; }

    /// <summary>nanoCLR has said, since it last started, that it is ready to run the application.</summary>
    private protected bool RuntimeIsReady { get; set; }

    /// <summary>Adds a line from nanoCLR's own port, or from the debug port of any firmware.</summary>
    /// <param name="loading">Whether nanoCLR may still be loading, so that the line is the loader's and not the application's.</param>
    private protected void AddRuntimeLine(DebugLine line, bool loading)
    {
        if (!loading || !LineRecognizer.IsLoaderStatistic(line.Text))
        {
            RuntimeIsReady |= LineRecognizer.IsRuntimeReady(line);
            IsDone |= LineRecognizer.IsRuntimeDone(line);
            AddLine(line, loading);
        }
    }

    private protected void AddLine(DebugLine line, bool loading = false)
    {
        _lines.Add(line);
        ExpectsTests |= LauncherResult.Parse(line.Text) is not null;
        LineReceived?.Invoke(line);
        if (LineRecognizer.FailureIn(line, runtimeReady: !loading) is FirmwareFailure failure
            && _unprinted.RemoveAll(recorded => line.Text.Contains(recorded.Message, StringComparison.Ordinal)) == 0)
        {
            Fail(failure);
        }
    }

    /// <summary>Adds a fault that was read from the chip. If it goes on to print it, that is not a second failure.</summary>
    private protected void AddRecorded(Fault fault)
    {
        FirmwareFailure failure = LineRecognizer.ReportIn(fault.ToString(), Now)! with { IsRecorded = true };
        if (!_unprinted.Exists(earlier => earlier.Message == failure.Message))
        {
            _unprinted.Add(failure);
            Fail(failure);
        }
    }

    /// <param name="runtimeSaysDone">Whether the end of the application would have been printed.</param>
    private protected void FinishTests(bool runtimeSaysDone)
    {
        if (ExpectsTests && Tests.All(test => test.Outcome == TestOutcome.Skipped))
        {
            Fail(
                FailureCause.TestsIncomplete,
                "No test ran. The launcher looks for [TestClass] and [TestMethod] in an assembly named NFUnitTest.");
        }
        else if (ExpectsTests && runtimeSaysDone && !IsDone)
        {
            Fail(FailureCause.TestsIncomplete, "The tests did not finish in this time.");
        }
    }

    private protected void FinishSelfTest()
    {
        if (ExpectsSelfTest && _failures.Count == 0 && SelfTest != SelfTestState.Running)
        {
            Fail(FailureCause.NoSelfTest, NoSelfTest);
        }
    }

    private protected bool Has(FailureCause cause) => _failures.Exists(failure => failure.Cause == cause);

    private protected void Fail(FailureCause cause, string message) => Fail(new(cause, Now, message));

    private void Fail(FirmwareFailure failure)
    {
        _failures.Add(failure);
        Failed?.Invoke(failure);
    }
}
