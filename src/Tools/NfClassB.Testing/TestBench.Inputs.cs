using System.Text;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using static System.FormattableString;

namespace NfClassB.Testing;

/// <summary>Something that was done to the appliance.</summary>
/// <param name="IsFault">An injected fault, at the time that it strikes.</param>
internal sealed record Stimulus(TimeSpan Time, string Text, bool IsFault = false);

// What the world does to the appliance. All of it outlasts resets, and only Press and a PowerCycle with a duration let time pass.
public sealed partial class TestBench
{
    private readonly Journal<Stimulus> _stimuli = Journals.OfStimuli();

    internal IReadOnlyList<Stimulus> Stimuli => _stimuli;

    /// <summary>Stands between <see cref="WriteSerial(byte[], string?)"/> and the chip, and gives the bytes that arrive.</summary>
    internal Func<SerialLine, byte[], byte[]>? Garble { get; set; }

    internal AnalogInput ChipTemperature => AnalogInputs[0];

    /// <summary>When each fault struck that has been injected so far, oldest first.</summary>
    internal TimeSpan[] Strikes =>
        [.. _stimuli.Where(stimulus => stimulus.IsFault && stimulus.Time <= Now).Select(stimulus => stimulus.Time).Order()];

    /// <summary>Whether nothing has come of those faults. Null if there are none.</summary>
    internal bool? FaultsWentUnnoticed =>
        Strikes is [TimeSpan first, ..] ? !Failures.Any(failure => failure.Time >= first && !failure.IsFinding) : null;

    /// <summary>
    /// Drives a pin from outside, or with null lets it go. This beats the chip's pull resistors and yields to its outputs, so
    /// on an output it is a pull resistor on the board. It ends a pulse train, a wire or a charge pump to that pin.
    /// </summary>
    public void SetPin(PinName pin, bool? high)
    {
        _sources.Set(Connect(pin), high);
        Note($"{Label(Resolve(pin))} {(high is bool level ? $"set {Words.Of(level)}" : "let go")}");
    }

    /// <summary>Presses a button, lets time pass, and releases it.</summary>
    /// <param name="pin">The button's pin.</param>
    /// <param name="duration">How long it is held.</param>
    /// <param name="high">Its level while pressed. The default is the opposite of its level now.</param>
    public void Press(PinName pin, TimeSpan duration, bool? high = null)
    {
        _sources.Hold(Connect(pin), high ?? !IsHigh(pin), EndOf(duration) - Now);
        Note($"{Label(Resolve(pin))} pressed for {Words.Span(duration)}");
        Advance(duration);
    }

    /// <summary>
    /// Drives a steady train of pulses, such as mains zero crossings or a tachometer's, until <see cref="SetPin"/> ends it.
    /// </summary>
    /// <param name="pin">The input.</param>
    /// <param name="hertz">Pulses in a second, up to 20,000. In a model it may be 0, and a change does not start the period again.</param>
    /// <param name="duty">The part of each period that is high.</param>
    public void Pulse(PinName pin, double hertz, double duty = 0.5)
    {
        double lowest = Plant.IsActing ? 0 : PinSources.LowestHz;
        if (!(hertz >= lowest && hertz <= PinSources.HighestHz) || duty is not (> 0 and < 1))
        {
            string range = Invariant($"from {lowest} to {PinSources.HighestHz} Hz");
            throw new InputException($"Pulses need a frequency {range}, and a duty above 0 and below 1.");
        }

        if (Plant.IsActing)
        {
            _sources.Turn(Connect(pin), hertz, duty);
            return;
        }

        _sources.Pulse(Connect(pin), hertz, duty);
        Note(Invariant($"{Label(Resolve(pin))} pulsed at {hertz} Hz"));
    }

    /// <summary>Makes one pin follow another, as a relay's contact follows its coil.</summary>
    public void Wire(PinName from, PinName to, TimeSpan delay = default, bool invert = false)
    {
        _sources.Join(Connect(from), Connect(to), EndOf(delay) - Now, invert);
        Note($"{Label(Resolve(from))} wired to {Label(Resolve(to))}");
    }

    /// <summary>Closes or opens a switch between two pins, such as a key of a matrix keypad. Either pin may drive the other.</summary>
    public void SetKey(PinName row, PinName column, bool pressed)
    {
        _keys.Set(Connect(row), Connect(column), pressed);
        Note($"key between {Label(Resolve(row))} and {Label(Resolve(column))} {(pressed ? "pressed" : "released")}");
    }

    /// <summary>Plays a charge pump, which holds a relay on only while a pin keeps changing.</summary>
    /// <param name="from">The pin that drives the pump.</param>
    /// <param name="to">
    /// The relay. It is high once four edges have each come within <paramref name="hold"/> of the last, and low from that long after
    /// the last edge.
    /// </param>
    /// <param name="hold">How long the charge lasts. The default is 50 ms.</param>
    public void ChargePump(PinName from, PinName to, TimeSpan? hold = null)
    {
        if (hold <= TimeSpan.Zero)
        {
            throw new InputException("A charge pump must hold its charge for some time.");
        }

        _sources.JoinByPump(Connect(from), Connect(to), EndOf(hold ?? ChargePumpState.DefaultHold) - Now);
        Note($"charge pump from {Label(Resolve(from))} to {Label(Resolve(to))}");
    }

    /// <summary>Welds the contact at the end of a wire or a charge pump, so that it stays closed.</summary>
    /// <param name="pin">The end of the wire.</param>
    /// <param name="high">
    /// Its level from now on. The default is the level that it has while the wire's start is high, or low if that start is a safe output
    /// whose safe level is high, or a model's load that is active low.
    /// </param>
    public void Weld(PinName pin, bool? high = null)
    {
        Pin contact = Resolve(pin);
        if (!_sources.Weld(contact, high))
        {
            throw new InputException($"No wire ends at {Label(contact)}, so there is no contact to weld.");
        }

        Note($"{Label(contact)} welded", isFault: true);
        _suspects.Add(Suspect.Welded(_stimuli[^1], contact, Chip.Gpio.IsHigh(contact)));
    }

    /// <summary>
    /// Sets the voltage on an analog pin, or on <c>VDD</c>, <c>VDDA</c> or <c>VBAT</c>. With <paramref name="over"/>, a ramp to it starts
    /// now.
    /// </summary>
    public void SetVoltage(PinName pin, double volts, TimeSpan over = default) => Move(VoltageAt(pin), volts, over);

    /// <summary>
    /// Sets the temperature of the chip's own sensor, which is 25 °C at first. With <paramref name="over"/>, a ramp to it starts now.
    /// </summary>
    public void SetTemperature(double celsius, TimeSpan over = default) => Move(ChipTemperature, celsius, over);

    /// <summary>
    /// Sends text to the application, as UTF-8 and with no line ending added. The default port is the board's debug UART.
    /// </summary>
    public void WriteSerial(string text, string? port = null) => WriteSerial(Encoding.UTF8.GetBytes(text), port);

    /// <summary>Sends bytes to the application. The default port is the board's debug UART.</summary>
    public void WriteSerial(byte[] bytes, string? port = null)
    {
        Deliver(Line(port), Garble?.Invoke(Line(port), bytes) ?? bytes);
        Note($"{bytes.Length} {(bytes.Length == 1 ? "byte" : "bytes")} sent to {Line(port).Uart.Name}");
    }

    /// <summary>Breaks the chip, in the form that <c>--fault</c> takes, such as <c>ram:0x20010004:3:stuck1</c>.</summary>
    /// <returns>Dispose of this to repair the fault.</returns>
    public IDisposable Inject(string fault) => Inject(FaultSpec.Parse(fault, Chip.Description));

    /// <summary>Resets the chip through its pin. RAM and the fault record stay.</summary>
    public void Reset()
    {
        Note("reset through the pin");
        Chip.Reset(ResetCause.Pin);
    }

    /// <summary>Switches the power off and on. RAM is lost, and so is the fault record unless <c>VBAT</c> has a battery.</summary>
    public void PowerCycle()
    {
        Note("power off and on");
        Chip.Reset(ResetCause.PowerOn);
    }

    /// <summary>Switches the power off, lets time pass, and switches it on again.</summary>
    public void PowerCycle(TimeSpan duration)
    {
        CutPowerAt(Now, duration);
        Chip.Advance(TimeSpan.Zero);
        Advance(duration);
    }

    /// <summary>Plans a power cut, which strikes at its instant even in the middle of a hosted appliance's start or step.</summary>
    /// <param name="time">Simulated time since power-on, as <see cref="Now"/> gives it.</param>
    /// <param name="duration">How long the power stays off.</param>
    public void CutPowerAt(TimeSpan time, TimeSpan duration = default)
    {
        if (time < Now)
        {
            throw new InputException($"The power cannot be cut at {Words.Span(time)}, since it is {Words.Span(Now)} already.");
        }

        Chip.Supply.Cut(EndOf(time - Now), EndOf(duration) - Now);
        Note($"power off for {Words.Span(duration)}", at: time);
    }

    /// <summary>Null for any name but VDD, VDDA and VBAT. A pin that was given the name VDD or VBAT keeps it.</summary>
    internal AnalogInput? SupplyNamed(string? name)
    {
        bool Is(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);

        return _names.Exists(entry => Is(entry.Name)) && !Is("VDDA")
            ? null
            : AnalogInputs.FirstOrDefault(input => input.IsSupply && Is(input.Name));
    }

    internal AnalogInput VoltageAt(PinName pin) => SupplyNamed(pin.Text)
        ?? AnalogInputAt(Resolve(pin))
        ?? throw new InputException($"{Label(Resolve(pin))} is not an analog input.");

    internal IDisposable Inject(FaultSpec fault)
    {
        IDisposable repair = _runner.Inject(fault);
        if (fault is StuckPin stuck)
        {
            Connect(stuck.Pin);
        }

        Note($"{fault with { At = TimeSpan.Zero }} injected", isFault: true, fault.At);
        return SuspectUntil(repair, Suspect.Injected(_stimuli[^1], fault));
    }

    private AnalogInput? AnalogInputAt(Pin pin) => AnalogInputs.FirstOrDefault(input => input.Pin == pin);

    private void Move(AnalogInput input, double value, TimeSpan over)
    {
        if (!double.IsFinite(value))
        {
            throw new InputException($"{input.Name} needs a finite value.");
        }

        input.MoveTo(value, EndOf(over) - Now, isModelled: Plant.IsActing);
        if (!Plant.IsActing)
        {
            Note(Invariant($"{Label(input)} {(over > TimeSpan.Zero ? "ramps" : "set")} to {value} {input.Unit}"));
        }
    }

    // What the application sent before a stimulus is no answer to it. A model sets inputs all the time, so those are no stimuli.
    internal void Deliver(SerialLine line, byte[] bytes) => _runner.Send(line, bytes);

    private void Note(string text, bool isFault = false, TimeSpan at = default)
    {
        if (Plant.IsActing && !isFault)
        {
            return;
        }

        _stimuli.Add(new(at > Now ? at : Now, text, isFault));
        foreach (SerialLine line in Lines)
        {
            line.Discard();
        }
    }
}
