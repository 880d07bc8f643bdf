using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// One GPIO port (RM0090 section 8). A timer drives the pins that are given to it. In any other alternate function a pin behaves as an
/// input.
/// </summary>
internal sealed class GpioPort : Peripheral
{
    private const uint Pins = 0xFFFF, LCKK = 1 << 16, Output = 1, Alternate = 2, Analog = 3, PullUp = 1, PullDown = 2;

    // A pin has 5 pF and leaks 1 µA at most (the datasheet's I/O characteristics), so it takes longer than this to lose a volt.
    private static readonly TimeSpan ChargeLasts = TimeSpan.FromMicroseconds(4);

    private readonly int _index;
    private readonly Register _moder, _otyper, _pupdr, _odr, _lckr, _afrl, _afrh;
    private readonly TimerOutput?[] _timerOutputs = new TimerOutput?[16];
    private readonly Pwm?[] _waves = new Pwm?[16];

    [NotSaved]
    private readonly int[] _watchers = new int[16];

    // The pins that were high, or had pulses, when the port was last reset alone; and until when a floating one still shows that.
    private uint _chargedHigh;
    private TimeSpan _chargedUntil;

    private int _lockStep;
    private bool _writesWholeWord;
    private uint _drivenPins, _drivenHigh, _shortedPins, _shortedHigh, _levels, _timerPins, _timerLow, _edgePins;

    public GpioPort(Stm32F4 board, int index)
        : base(board, 0x40020000 + (0x400 * (uint)index), 0x28, new(PeripheralBus.Ahb1, index))
    {
        // The debug pins of ports A and B start in their alternate function.
        _index = index;
        _moder = Configuration(0x00, index switch { 0 => 0xA8000000, 1 => 0x280, _ => 0 }, bitsPerPin: 2);
        _otyper = Configuration(0x04, 0, bitsPerPin: 1);
        Configuration(0x08, index switch { 0 => 0x0C000000u, 1 => 0xC0, _ => 0 }, bitsPerPin: 2); // OSPEEDR
        _pupdr = Configuration(0x0C, index switch { 0 => 0x64000000u, 1 => 0x100, _ => 0 }, bitsPerPin: 2);
        Define(0x10, writable: 0, read: () => Levels & ~PinsWith(_moder, Analog)); // IDR
        _odr = Define(0x14, writable: Pins);
        Define(0x18, write: value => _odr.Value = ((_odr.Value & ~(value >> 16)) | value) & Pins); // BSRR
        _lckr = Define(0x1C, writable: LCKK | Pins, read: ReadLock, write: WriteLock).Stores();
        _afrl = Configuration(0x20, 0, bitsPerPin: 4);
        _afrh = Configuration(0x24, 0, bitsPerPin: 4, firstPin: 8);
    }

    /// <summary>The level on each pin. One that nothing drives or pulls is low.</summary>
    public uint Levels
    {
        get
        {
            FollowTimers();
            return _levels;
        }
    }

    public uint Outputs => PinsWith(_moder, Output);

    /// <summary>
    /// The pins that keep their level for now, unless the port drives them: no resistor and nothing outside acts on them.
    /// </summary>
    private uint ChargedPins => Board.Now < _chargedUntil ? PinsWith(_pupdr, 0) & ~_drivenPins & ~_shortedPins : 0;

    public void Drive(int pin, bool? high) => Connect(ref _drivenPins, ref _drivenHigh, pin, high);

    public void Tie(int pin, bool? high) => Connect(ref _shortedPins, ref _shortedHigh, pin, high);

    public bool? TieOf(int pin) => ((_shortedPins >> pin) & 1) == 0 ? null : ((_shortedHigh >> pin) & 1) != 0;

    public Pwm? PwmOf(int pin) => _waves[pin];

    /// <summary>
    /// The part of the time for which a pin has a level, as the port last worked it out. A floating pin has neither.
    /// </summary>
    public double TimeAt(int pin, bool high)
    {
        if (_waves[pin] is Pwm wave)
        {
            return high ? wave.Duty : 1 - wave.Duty;
        }

        bool isHigh = ((_levels >> pin) & 1) != 0;
        return isHigh == high && (isHigh || IsHeldLow(pin)) ? 1 : 0;
    }

    public void AddWatchers(int pin, int count)
    {
        FollowTimers();
        _watchers[pin] += count;
        FollowTimers();
        Board.Core.Yield();
    }

    public void FollowTimers()
    {
        if (_timerPins != 0)
        {
            AfterWrite();
        }
    }

    public bool WantsEdgesOf(int timer)
    {
        for (uint pins = _edgePins; pins != 0; pins &= pins - 1)
        {
            if (_timerOutputs[uint.TrailingZeroCount(pins)]?.Timer == timer)
            {
                return true;
            }
        }

        return false;
    }

    internal override void Reset()
    {
        _chargedUntil = TimeSpan.Zero;
        ResetRegisters();
    }

    // Code that sets the port up again at once leaves no gap on a pin that has no load.
    internal override void ResetAlone()
    {
        (_chargedHigh, _chargedUntil) = (Levels, Board.Now + ChargeLasts);
        Board.Agenda.Add(_chargedUntil, AfterWrite);
        ResetRegisters();
    }

    internal override void BeforeWrite(bool isWholeWord) => _writesWholeWord = isWholeWord;

    internal override void AfterUpset()
    {
        ConnectTimers();
        AfterWrite();
    }

    internal override void AfterWrite()
    {
        Span<Pwm?> waves = stackalloc Pwm?[16];
        uint driven = 0, high = 0;
        for (uint pins = _timerPins; pins != 0; pins &= pins - 1)
        {
            int pin = (int)uint.TrailingZeroCount(pins);
            if (_timerOutputs[pin] is TimerOutput output && Board.Timers[output.Timer - 1].Drive(output) is var (isHigh, wave))
            {
                (driven, high, waves[pin]) = (driven | (1u << pin), high | (isHigh ? 1u << pin : 0), wave);
            }
        }

        // A short circuit, or an open drain with no pull-up, leaves nothing of the pulses.
        uint swings = driven == 0 ? 0 : Resolve(driven, Pins) ^ Resolve(driven, 0);
        uint levels = Resolve(driven, high);
        uint edges = levels ^ _levels;
        uint changed = 0, charged = ChargedPins & ~driven & ~Outputs;
        (_levels, _timerLow, _edgePins) = (levels, driven & ~high, 0);
        for (int pin = 0; pin < 16; pin++)
        {
            uint bit = 1u << pin;
            Pwm? wave = (swings & bit) != 0 ? waves[pin] : (charged & bit) != 0 ? _waves[pin] : null;
            bool wanted = wave is not null && (_watchers[pin] > 0 || Board.Exti.ListensTo(PinAt(pin)));
            _edgePins |= wanted ? bit : 0;
            edges &= wave is null || wanted ? Pins : ~bit;
            changed |= wave != _waves[pin] ? bit : 0;
            _waves[pin] = wave;
        }

        for (changed |= edges; changed != 0; changed &= changed - 1)
        {
            int pin = (int)uint.TrailingZeroCount(changed);
            uint bit = 1u << pin;
            bool isHigh = (levels & bit) != 0 || (_waves[pin] is not null && (_edgePins & bit) == 0);
            Board.Gpio.Record(new(PinAt(pin), isHigh, Board.Now) { Pwm = _waves[pin] }, isEdge: (edges & bit) != 0);
        }

        Board.Gpio.NotePortUpdated();
    }

    private static uint Overlay(uint levels, uint pins, uint high) => (levels & ~pins) | (high & pins);

    private static uint PinsWith(Register register, uint setting)
    {
        uint pins = 0;
        for (int pin = 0; pin < 16; pin++)
        {
            pins |= register.Field(2 * pin, 2) == setting ? 1u << pin : 0;
        }

        return pins;
    }

    private Pin PinAt(int bit) => new((16 * _index) + bit);

    // For a pin whose level is low. An open drain that is off holds nothing.
    private bool IsHeldLow(int pin)
    {
        uint mode = _moder.Field(2 * pin, 2);
        return (((_drivenPins | _shortedPins | _timerLow) >> pin) & 1) != 0
            || (mode == Output && _odr.Field(pin, 1) == 0)
            || (mode != Analog && _pupdr.Field(2 * pin, 2) == PullDown && Board.Supply.IsOn);
    }

    // From weakest to strongest: the pin's charge, the pull resistor, an outside driver, the pin's own output, a short circuit.
    private uint Resolve(uint timerDriven, uint timerHigh)
    {
        uint own = Overlay(_odr.Value, timerDriven, timerHigh);
        uint levels = Board.Supply.IsOn ? PinsWith(_pupdr, PullUp) & ~PinsWith(_moder, Analog) : 0;
        levels = Overlay(levels, ChargedPins, _chargedHigh);
        levels = Overlay(levels, _drivenPins, _drivenHigh);
        levels = Overlay(levels, (Outputs | timerDriven) & ~(_otyper.Value & own), own);
        return Overlay(levels, _shortedPins, _shortedHigh);
    }

    private void ResetRegisters()
    {
        base.Reset();
        _lockStep = 0;
        ConnectTimers();
        AfterWrite();
    }

    private void ConnectTimers()
    {
        _timerPins = 0;
        for (int pin = 0; pin < 16; pin++)
        {
            uint function = (pin < 8 ? _afrl : _afrh).Field(4 * (pin % 8), 4);
            _timerOutputs[pin] = _moder.Field(2 * pin, 2) == Alternate && function != 0 ? TimerDesign.OutputOn(PinAt(pin), function) : null;
            _timerPins |= _timerOutputs[pin] is null ? 0 : 1u << pin;
        }
    }

    private void Connect(ref uint pins, ref uint levels, int pin, bool? high)
    {
        pins = Overlay(pins, 1u << pin, high is null ? 0 : Pins);
        levels = Overlay(levels, 1u << pin, high == true ? Pins : 0);
        AfterWrite();
    }

    private Register Configuration(uint offset, uint reset, int bitsPerPin, int firstPin = 0)
    {
        Register register = null!;
        return register = Define(offset, reset, bitsPerPin == 1 ? Pins : uint.MaxValue, write: value =>
        {
            uint locked = 0;
            for (int pin = 0; _lckr.Has(LCKK) && pin < Math.Min(16, 32 / bitsPerPin); pin++)
            {
                locked |= (_lckr.Field(firstPin + pin, 1) * ((1u << bitsPerPin) - 1)) << (bitsPerPin * pin);
            }

            register.Value = Overlay(value, locked, register.Value);
            ConnectTimers();
        }).Stores();
    }

    // The key is LCKK written as 1, 0 and 1, in whole words with the same pins, and then a read. Any other access aborts it.
    // RM0090 does not promise that the write which aborts one key begins the next, so here it does not.
    private void WriteLock(uint value)
    {
        if (!_lckr.Has(LCKK))
        {
            bool key = (value & LCKK) != 0, samePins = (value & Pins) == _lckr.Value;
            bool follows = _lockStep switch { 0 => key, 1 => !key && samePins, 2 => key && samePins, _ => false };
            _lockStep = follows && _writesWholeWord ? _lockStep + 1 : 0;
            _lckr.Value = value & Pins;
        }
    }

    private uint ReadLock()
    {
        uint value = _lckr.Value;
        _lckr.Value |= _lockStep == 3 ? LCKK : 0;
        _lockStep = 0;
        return value;
    }
}
