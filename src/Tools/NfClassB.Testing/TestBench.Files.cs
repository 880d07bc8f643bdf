using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

// Scenarios, and traces of a run.
public sealed partial class TestBench
{
    private readonly bool[] _isSwitched = new bool[PinSources.PinCount], _isConnected = new bool[PinSources.PinCount];
    private readonly bool[] _hasCarriedPwm = new bool[PinSources.PinCount];
    private readonly List<Suspect> _suspects = [];

    /// <summary>What a trace may name as the cause of a failure.</summary>
    internal IReadOnlyList<Suspect> Suspects => _suspects;

    internal ScenarioResult? LastScenario { get; set; }

    /// <summary>The pins that the chip has switched as outputs. Firmware moves most others too, with its pull resistors.</summary>
    internal IEnumerable<Pin> SwitchedPins => PinSources.AllPins.Where(pin => _isSwitched[pin.Number]);

    /// <summary>The pins that the chip has switched or the world has driven.</summary>
    internal IEnumerable<Pin> ActivePins => PinSources.AllPins.Where(pin => _isSwitched[pin.Number] || _isConnected[pin.Number]);

    /// <summary>Runs a scenario file's steps, and expects them all to hold with no other failure. What they set stays in force.</summary>
    public void RunScenario(string path)
    {
        if (Scenario.Load(path, this).Run(this).Message is string message)
        {
            throw new BenchException(message);
        }
    }

    /// <summary>
    /// Writes the pins, voltages, plotted signals, resets and supervisor's state so far as a value change dump, for GTKWave or PulseView.
    /// </summary>
    public void SaveVcd(string path) => OutputFile.Check(path).Write(stream => VcdFile.Write(stream, this));

    /// <summary>Draws the run so far as a timeline that zooms and pans, on a page that needs no other file.</summary>
    public void SaveHtml(string path) => OutputFile.Check(path).Write(TimelinePage.Of(this));

    internal bool HasCarriedPwm(Pin pin) => _hasCarriedPwm[pin.Number];

    private void NoteActivity(PinChange change)
    {
        _hasCarriedPwm[change.Pin.Number] |= change.Pwm is not null;
        _isSwitched[change.Pin.Number] |= change.Pwm is not null || Chip.Gpio.IsOutput(change.Pin);
    }

    /// <returns>The same repair, which now also ends the suspicion.</returns>
    private Undo SuspectUntil(IDisposable repair, Suspect suspect)
    {
        _suspects.Add(suspect);
        return new(() =>
        {
            repair.Dispose();
            suspect.RepairedAt ??= Now;
        });
    }

    /// <summary>Resolves a pin that the world is about to drive or follow.</summary>
    private Pin Connect(PinName name)
    {
        Pin pin = Resolve(name);
        _isConnected[pin.Number] = true;
        return pin;
    }
}
