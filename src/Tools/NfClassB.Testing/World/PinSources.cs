using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>
/// What drives each pin from outside: a level, a pulse train, a wire or a charge pump. A pin has one source, and a new one replaces it.
/// </summary>
internal sealed class PinSources
{
    public const int PinCount = 11 * 16;
    public const double LowestHz = 0.001, HighestHz = 20_000;

    // A turning shaft changes its speed all the time. Its edges go on the agenda only this far ahead, so that lapsed ones do not pile up.
    private static readonly TimeSpan Horizon = TimeSpan.FromMilliseconds(100);

    private readonly Stm32F4 _chip;

    // Compared by reference: what a source has put on the agenda lapses once it is replaced.
    private readonly Source?[] _sources = new Source?[PinCount];
    private readonly List<Link> _links = [];
    private readonly List<Welded> _welds = [];
    private readonly List<Pin> _weldedCoils = [];

    // The wires without delay whose starts have changed in the update of a port that is under way, and the levels for their ends.
    private readonly List<(Wire Wire, bool High)> _dueAtOnce = [];

    // For each pin: the level that its source gives, and what a broken sensor gives the chip in place of that.
    private readonly bool?[] _levels = new bool?[PinCount];
    private readonly Stuck?[] _stuck = new Stuck?[PinCount];

    // For each pin at the end of a charge pump: its state, and when the agenda next brings the pin up to date.
    private readonly ChargePumpState[] _charges = new ChargePumpState[PinCount];
    private readonly TimeSpan?[] _updates = new TimeSpan?[PinCount];

    public PinSources(Stm32F4 chip)
    {
        _chip = chip;
        chip.Gpio.Changed += OnChange;
        chip.Gpio.PortUpdated += FollowAtOnce;
    }

    public static IEnumerable<Pin> AllPins => Enumerable.Range(0, PinCount).Select(number => new Pin(number));

    /// <summary>Whether the relay on a pin is known to close while that pin is low.</summary>
    public Func<Pin, bool> IsActiveLow { get; set; } = _ => false;

    /// <summary>The pins at which a wire or a charge pump ends, and so can weld.</summary>
    public IEnumerable<Pin> Contacts => _links.Select(link => link.To);

    public IEnumerable<Pin> WireEnds => _links.OfType<Wire>().Select(wire => wire.To);

    public IEnumerable<Pin> Pulsing => AllPins.Where(pin => _sources[pin.Number] is Pulses or Shaft);

    /// <summary>The pins that have a level or pulses of their own.</summary>
    public IEnumerable<Pin> Signals => AllPins.Where(pin => _sources[pin.Number] is Level or Pulses or Shaft);

    public void Set(Pin pin, bool? high) => Connect(pin, high is bool level ? new Level(level) : null);

    /// <summary>Holds a level for a time, and then gives the pin back to the source that it had.</summary>
    public void Hold(Pin pin, bool high, TimeSpan duration)
    {
        (Source? before, var held) = (_sources[pin.Number], new Level(high));
        Connect(pin, held);
        Later(_chip.Now + duration, pin, held, () => Connect(pin, Resumed(before)));
    }

    public void Pulse(Pin pin, double hertz, double duty) => Connect(pin, new Pulses(hertz, duty));

    /// <summary>Makes the pin a tachometer's, or changes its speed in mid-period. A speed of 0 leaves it at its level.</summary>
    public void Turn(Pin pin, double hertz, double duty = 0.5)
    {
        var before = _sources[pin.Number] as Shaft;
        if (before is null || (before.Hertz, before.Duty) != (hertz, duty))
        {
            // A new shaft starts in the low part of its period.
            double phase = before is null ? duty : (before.Phase + ((_chip.Now - before.Since).TotalSeconds * before.Hertz)) % 1;
            Connect(pin, new Shaft(hertz, duty, _chip.Now, phase));
        }
    }

    /// <summary>Null unless <see cref="Turn"/> drives the pin.</summary>
    public double? SpeedOf(Pin pin) => (_sources[pin.Number] as Shaft)?.Hertz;

    /// <exception cref="InputException">The wire would close a loop.</exception>
    public void Join(Pin from, Pin to, TimeSpan delay, bool inverts) => Add(new Wire(from, to, delay, inverts), "wire");

    /// <exception cref="InputException">The pump would close a loop.</exception>
    public void JoinByPump(Pin from, Pin to, TimeSpan hold) => Add(new Pump(from, to, hold), "charge pump");

    /// <summary>Sticks the end of a wire or a pump at a level, or else closed. False if neither ends there.</summary>
    public bool Weld(Pin pin, bool? high)
    {
        switch (_sources[pin.Number])
        {
            case Wire wire:
                Connect(pin, new Welded(wire, high));
                return true;
            case Pump:
                Set(pin, high ?? true);
                return true;
            default:
                return false;
        }
    }

    /// <summary>Welds the relay that a pin drives, and so each wire from that pin.</summary>
    public void WeldRelayOf(Pin coil)
    {
        _weldedCoils.Add(coil);
        foreach (Wire wire in _links.OfType<Wire>().Where(wire => wire.From == coil).ToArray())
        {
            Weld(wire.To, high: null);
        }
    }

    /// <summary>To be called when <see cref="IsActiveLow"/> may give other answers, since a weld can come before the boot.</summary>
    public void ReviewWelds()
    {
        foreach (Welded weld in _welds.Where(weld => _levels[weld.Wire.To.Number] != LevelOf(weld)).ToArray())
        {
            Drive(weld.Wire.To, LevelOf(weld));
        }
    }

    /// <summary>If the relay on a pin has been welded, whether it is stuck closed.</summary>
    public bool? IsWeldedClosed(Pin coil, bool activeLow)
    {
        foreach (Welded weld in _welds)
        {
            if (weld.Wire.From == coil)
            {
                return weld.High is not bool high || high == weld.Wire.ClosedLevel(activeLow);
            }
        }

        return _weldedCoils.Contains(coil) ? true : null;
    }

    /// <summary>Gives the chip one level, or with null none, whatever the pin's source does.</summary>
    public void StickAt(Pin pin, bool? high)
    {
        _stuck[pin.Number] = new(high);
        Drive(pin, _levels[pin.Number]);
    }

    public void Freeze(Pin pin) => StickAt(pin, _stuck[pin.Number] is Stuck stuck ? stuck.High : _levels[pin.Number]);

    public void Unstick(Pin pin)
    {
        _stuck[pin.Number] = null;
        Drive(pin, _levels[pin.Number]);
    }

    private void Drive(Pin pin, bool? high)
    {
        _levels[pin.Number] = high;
        _chip.Gpio.Drive(pin, _stuck[pin.Number] is Stuck stuck ? stuck.High : high);
    }

    private bool LevelOf(Welded weld) => weld.High ?? weld.Wire.ClosedLevel(IsActiveLow(weld.Wire.From));

    private Source? Resumed(Source? source) =>
        source switch { null => null, Shaft shaft => shaft with { Since = _chip.Now }, _ => source with { } };

    private void Add(Link link, string kind)
    {
        for (Pin? upstream = link.From; upstream is Pin pin; upstream = (_sources[pin.Number] as Link)?.From)
        {
            if (pin == link.To)
            {
                throw new InputException($"A {kind} from {link.From} to {link.To} would drive its own start.");
            }
        }

        Connect(link.To, link);
    }

    private void Connect(Pin pin, Source? source)
    {
        _sources[pin.Number] = source;
        _links.RemoveAll(link => link.To == pin);
        _welds.RemoveAll(weld => weld.Wire.To == pin);
        switch (source)
        {
            case Welded weld:
                _welds.Add(weld);
                Drive(pin, LevelOf(weld));
                break;
            case Shaft shaft:
                Edge(pin, shaft, shaft.Phase < shaft.Duty ? 0 : 1);
                break;
            case Wire wire:
                _links.Add(wire);
                Drive(pin, _chip.Gpio.Holds(wire.From, high: false) == wire.Inverts);
                break;
            case Pump pump:
                _links.Add(pump);
                (_charges[pin.Number], _updates[pin.Number]) = (new(pump.From, pump.Hold), null);
                Drive(pin, false);
                if (_chip.Gpio.PwmOf(pump.From) is Pwm pwm)
                {
                    Charge(pump, new(pump.From, true, _chip.Now) { Pwm = pwm });
                }

                break;
            case Pulses pulses:
                Edge(pin, pulses, _chip.Now, 0);
                break;
            default:
                Drive(pin, (source as Level)?.High);
                break;
        }
    }

    // Even edges rise. Each is timed from the start, so that rounding does not add up.
    private void Edge(Pin pin, Pulses pulses, TimeSpan start, long edge)
    {
        bool rises = edge % 2 == 0;
        Drive(pin, rises);
        double periods = (edge / 2) + (rises ? pulses.Duty : 1);
        Later(start + TimeSpan.FromSeconds(periods / pulses.Hertz), pin, pulses, () => Edge(pin, pulses, start, edge + 1));
    }

    private void Edge(Pin pin, Shaft shaft, long edge)
    {
        bool rises = edge % 2 == 0;
        Drive(pin, rises);
        double periods = (edge / 2) + (rises ? shaft.Duty : 1) - shaft.Phase;
        if (periods <= shaft.Hertz * (_chip.Now + Horizon - shaft.Since).TotalSeconds)
        {
            Later(shaft.Since + TimeSpan.FromSeconds(periods / shaft.Hertz), pin, shaft, () => Edge(pin, shaft, edge + 1));
        }
        else if (shaft.Hertz > 0)
        {
            Later(_chip.Now + Horizon, pin, shaft, () => Edge(pin, shaft, edge));
        }
    }

    private void OnChange(PinChange change)
    {
        foreach (Link link in _links)
        {
            if (link.From == change.Pin && link is Pump pump)
            {
                Charge(pump, change);
            }
            else if (link.From == change.Pin && link is Wire wire)
            {
                Follow(wire, (change.High || change.Pwm is not null) != wire.Inverts, change.Time);
            }
        }
    }

    private void Follow(Wire wire, bool high, TimeSpan time)
    {
        if (wire.Delay > TimeSpan.Zero)
        {
            Later(time + wire.Delay, wire.To, wire, () => Drive(wire.To, high));
        }
        else
        {
            _dueAtOnce.Add((wire, high));
        }
    }

    // The very next instruction may read the wire's end, as a keypad's scan does. The port has reported all its changes by now.
    private void FollowAtOnce()
    {
        while (_dueAtOnce.Count > 0)
        {
            (Wire wire, bool high) = _dueAtOnce[0];
            _dueAtOnce.RemoveAt(0);
            if (ReferenceEquals(_sources[wire.To.Number], wire))
            {
                Drive(wire.To, high);
            }
        }
    }

    private void Charge(Pump pump, PinChange change)
    {
        ChargePumpState before = _charges[pump.To.Number], after = before.After(change);
        _charges[pump.To.Number] = after;
        UpdateBy(after.IsOnAt(change.Time) != before.IsOnAt(change.Time) ? change.Time : after.NextSwitchAfter(change.Time), pump);
    }

    // Most edges only put the next switch off. They add nothing to the agenda, since the update that is due will see that.
    private void UpdateBy(TimeSpan? time, Pump pump)
    {
        int end = pump.To.Number;
        if (time is not TimeSpan due || _updates[end] <= due)
        {
            return;
        }

        _updates[end] = due;
        Later(due, pump.To, pump, () =>
        {
            if (_updates[end] == due)
            {
                _updates[end] = null;
                Drive(pump.To, _charges[end].IsOnAt(_chip.Now));
                UpdateBy(_charges[end].NextSwitchAfter(_chip.Now), pump);
            }
        });
    }

    private void Later(TimeSpan time, Pin pin, Source source, Action action) => _chip.Agenda.Add(time, () =>
    {
        if (ReferenceEquals(_sources[pin.Number], source))
        {
            action();
        }
    });

    private sealed record Stuck(bool? High);

    private abstract record Source;

    private sealed record Level(bool High) : Source;

    private sealed record Pulses(double Hertz, double Duty) : Source;

    /// <param name="Phase">The part of a period that had passed at the time <paramref name="Since"/>.</param>
    private sealed record Shaft(double Hertz, double Duty, TimeSpan Since, double Phase) : Source;

    /// <param name="High">Null is the level at which the relay is closed.</param>
    private sealed record Welded(Wire Wire, bool? High) : Source;

    private abstract record Link(Pin From, Pin To) : Source;

    private sealed record Wire(Pin From, Pin To, TimeSpan Delay, bool Inverts) : Link(From, To)
    {
        public bool ClosedLevel(bool activeLow) => activeLow == Inverts;
    }

    private sealed record Pump(Pin From, Pin To, TimeSpan Hold) : Link(From, To);
}
