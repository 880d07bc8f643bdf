using System.Text;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>
/// A virtual board with an appliance on it, and the world around it. Nothing boots until time first passes, so inputs that
/// are set before then are there from power-on. Time is simulated, and passes only in the methods that say so.
/// </summary>
/// <remarks>
/// Bad input throws <see cref="InputException"/>. An expectation that does not hold throws <see cref="BenchException"/>. So does any call
/// during which the chip takes a safe output to its unsafe level while the supervisor is failed or stopped.
/// </remarks>
public sealed partial class TestBench : IDisposable
{
    private readonly Journal<DebugLine> _output = Journals.OfLines();
    private readonly List<(string Name, Pin Pin)> _names = [];
    private readonly PinSources _sources;
    private readonly Keys _keys;
    private readonly IRunner _runner;
    private int _unfinishedLength;

    private TestBench(Stm32F4 chip, Func<TestBench, IRunner> runner)
    {
        Chip = chip;
        chip.Track(this);
        chip.Gpio.Changed += NoteActivity;
        Log = chip.Track(new FailureLog(chip));
        _sources = chip.Track(new PinSources(chip));
        _keys = chip.Track(new Keys(chip, _sources));
        Plant = chip.Track(new Plant(chip, _sources, Resolve));
        Lines = chip.Usarts.Select(uart => chip.Track(new SerialLine(uart))).ToList().AsReadOnly();
        AnalogInputs = AnalogInput.AllOf(chip).Select(chip.Track).ToList().AsReadOnly();
        _sources.Set(chip.Description.Button, FirmwareRun.ButtonRestsHigh(chip.Description));
        try
        {
            _runner = chip.Track(runner(this));
        }
        catch
        {
            chip.Dispose();
            throw;
        }

        if (Host is null && DebugPort is SerialLine debug)
        {
            DebugBytes.Connect(chip, debug);
        }

        Supervision = chip.Track(new SupervisorWatch(chip, _runner, Log));
        Outputs.Label = Label;
        Outputs.OutputsLearned += _sources.ReviewWelds;
        _sources.IsActiveLow = pin => Outputs.IsSafeWhenHigh(pin) || Plant.HasActiveLowLoad(pin);
    }

    /// <summary>The chip itself, for what the bench does not offer: its registers, its resets and each pin's history.</summary>
    public Stm32F4 Chip { get; }

    /// <summary>Simulated time since power-on. Resets do not restart it.</summary>
    public TimeSpan Now => Chip.Now;

    /// <summary>The lines that the application has printed.</summary>
    public IReadOnlyList<DebugLine> Output => _output;

    /// <summary>All that has gone wrong, oldest first, whether it was expected or not.</summary>
    public IReadOnlyList<Failure> Failures => Log.All;

    /// <summary>Whether a supervisor has passed its start-up test, and has neither failed nor stopped since.</summary>
    public bool IsRunning => Supervision.State == SupervisorState.Running;

    /// <summary>The fault that keeps the appliance in its safe state now, or null.</summary>
    public Fault? Fault => Log.Current?.Fault;

    internal FailureLog Log { get; }

    internal SupervisorWatch Supervision { get; }

    [field: NotSaved]
    internal IReadOnlyList<SerialLine> Lines { get; }

    [field: NotSaved]
    internal IReadOnlyList<AnalogInput> AnalogInputs { get; }

    internal IReadOnlyList<(string Name, Pin Pin)> Names => _names;

    /// <summary>A time that no wait may pass.</summary>
    internal TimeSpan? Limit { get; set; }

    /// <summary>Once set, as a model may do, the call that is passing time and each later one throw.</summary>
    internal bool IsCutShort { get; set; }

    /// <summary>Null on a bench with firmware.</summary>
    internal HostedRunner? Host => _runner as HostedRunner;

    /// <summary>Null on a hosted bench.</summary>
    internal FirmwareRun? FirmwareRun => (_runner as FirmwareRunner)?.Firmware;

    private bool IsInterrupted => MustThrow || IsCutShort || Plant.Crash is not null;

    /// <summary>Null if the board's debug port is no UART.</summary>
    private SerialLine? DebugPort => Lines.FirstOrDefault(line => line.Uart.Name == Chip.Description.DebugUart);

    /// <summary>Runs an appliance's C# on this PC, over the real native kernels on the virtual board.</summary>
    /// <param name="create">Makes the appliance, as <c>Main</c> does. It is called again after each reset.</param>
    /// <param name="board">A built-in board's name, or the path of a board file.</param>
    public static TestBench Hosted(Func<HostedIo, HostedAppliance> create, string board = BoardFile.DefaultName) =>
        Hosted(create, new HostedBoard(BoardFile.Load(board), starts: false)).ThrowingOnUnsafeOutputs();

    /// <summary>Boots firmware from reset.</summary>
    /// <param name="image">A file that holds all of flash, such as the one that <c>nfclassb stamp</c> writes.</param>
    /// <param name="board">A built-in board's name, or the path of a board file.</param>
    public static TestBench Firmware(string image, string board = BoardFile.DefaultName)
    {
        BoardDescription description = BoardFile.Load(board);
        return Firmware(ImageReader.Read([image], description), description).ThrowingOnUnsafeOutputs();
    }

    /// <summary>Gives a pin a name, by which calls can refer to it and messages and traces do.</summary>
    public void NamePin(string name, PinName pin)
    {
        Pin named = Resolve(pin);
        if (BoardFile.ParsePin(name) is Pin other && other != named)
        {
            throw new InputException($"'{name}' is a pin itself, so it cannot be the name of {named}.");
        }

        _names.RemoveAll(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        _names.Add((name, named));
    }

    /// <summary>The level on a pin now. One that nothing drives or pulls is low.</summary>
    public bool IsHigh(PinName pin) => Chip.Gpio.IsHigh(Resolve(pin));

    /// <summary>Lets time pass.</summary>
    public void Advance(TimeSpan duration) => Run(duration, null);

    /// <summary>Lets time pass until a condition holds.</summary>
    /// <returns>False if it did not within <paramref name="timeout"/>.</returns>
    public bool AdvanceUntil(Func<bool> condition, TimeSpan timeout)
    {
        void Wake(object change) => Chip.Core.Yield();

        Chip.Gpio.Changed += Wake;
        try
        {
            return Run(timeout, condition);
        }
        finally
        {
            Chip.Gpio.Changed -= Wake;
        }
    }

    /// <summary>Frees the virtual board.</summary>
    public void Dispose()
    {
        (_runner as IDisposable)?.Dispose();
        Chip.Dispose();
    }

    /// <summary>The bench takes over the board, and disposes of it.</summary>
    internal static TestBench Hosted(Func<HostedIo, HostedAppliance> create, HostedBoard board) =>
        new(board.Chip, bench => new HostedRunner(bench, board, create));

    internal static TestBench Firmware(MemoryImage image, BoardDescription board) =>
        new(new Stm32F4(board), bench => new FirmwareRunner(bench, image));

    /// <summary>
    /// Saves the chip, the world, what the bench has seen and a hosted appliance's library objects. No fault may be injected yet.
    /// </summary>
    /// <returns>An action that repairs every fault and puts all that back. It may be called again and again.</returns>
    internal Action Snapshot()
    {
        Action restoreRunner = _runner.Save();
        BoardSnapshot chip = Chip.Snapshot();
        return () =>
        {
            Chip.Restore(chip);
            restoreRunner();
        };
    }

    /// <summary>A condition for a run of the chip, which also keeps the bench up to date with the supervisor.</summary>
    internal Func<bool> Watching(Func<bool>? until) => () =>
    {
        Supervision.Update();
        return until?.Invoke() == true;
    };

    /// <summary>Lets time pass until <see cref="IsCutShort"/> is set.</summary>
    internal void AdvanceToCut()
    {
        _runner.Run(Timeline.Longest, Watching(() => IsInterrupted));
        ThrowOnCrashedModel();
    }

    /// <summary>Ends the run: adds the failures that consist of something not having happened.</summary>
    internal void Finish() => _runner.Finish();

    /// <summary>Takes a line of output. Firmware's bytes have reached their ports' lines already.</summary>
    internal void Print(DebugLine line)
    {
        _output.Add(line);
        if (Host is not null)
        {
            PrintUnfinished(line.Text + "\n");
            _unfinishedLength = 0;
        }
    }

    /// <summary>Takes all that a hosted appliance has printed of a line so far.</summary>
    internal void PrintUnfinished(string text)
    {
        if (text.Length > _unfinishedLength)
        {
            DebugPort?.Add(Encoding.UTF8.GetBytes(text[_unfinishedLength..]));
            _unfinishedLength = text.Length;
        }
    }

    /// <param name="port">Null is the board's debug UART.</param>
    internal SerialLine Line(string? port) =>
        Lines.FirstOrDefault(line => line.Uart.Name.Equals(port ?? Chip.Description.DebugUart, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"There is no serial port '{port ?? Chip.Description.DebugUart}'. "
            + $"Use {string.Join(", ", Lines.Select(line => line.Uart.Name))}.");

    internal Pin Resolve(PinName pin) =>
        _names.FindIndex(entry => entry.Name.Equals(pin.Text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? _names[index].Pin
            : BoardFile.ParsePin(pin.Text ?? "")
                ?? throw new InputException($"'{pin.Text}' is neither a pin from PA0 to PK15 nor a name that one was given.");

    /// <summary>A pin as messages show it, such as <c>relay (PB8)</c>.</summary>
    internal string Label(Pin pin) =>
        _names.FindIndex(entry => entry.Pin == pin) is >= 0 and int index
            ? $"{Words.Printable(_names[index].Name)} ({pin})"
            : pin.ToString();

    private bool Run(TimeSpan duration, Func<bool>? until)
    {
        TimeSpan end = Plant.IsActing ? throw new InvalidOperationException("A model cannot let time pass.") : EndOf(duration);
        bool met = _runner.Run(end > Limit ? Limit.Value : end, Watching(() => IsInterrupted || until?.Invoke() == true));
        ThrowOnCrashedModel();
        ThrowOnUnsafeOutputs();
        return IsCutShort ? throw new BenchException("The run was cut short.")
            : !met && end > Limit ? throw Failed($"The run reached its limit of {Words.Span(Limit.Value)} first.")
            : met;
    }

    private TimeSpan EndOf(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(duration, TimeSpan.FromDays(30));
        return Timeline.ToTimeSpan(Chip.Time.After(duration));
    }
}
