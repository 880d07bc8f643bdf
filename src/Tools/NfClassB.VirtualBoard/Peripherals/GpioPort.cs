namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>One GPIO port (RM0090 section 8). A pin in an alternate function behaves as an input.</summary>
internal sealed class GpioPort : Peripheral
{
    private const uint Pins = 0xFFFF, LCKK = 1 << 16, Output = 1, Analog = 3, PullUp = 1;

    private readonly int _index;
    private readonly Register _moder, _otyper, _pupdr, _odr, _lckr;
    private int _lockStep;
    private uint _drivenPins, _drivenHigh, _shortedPins, _shortedHigh;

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
        _lckr = Define(0x1C, writable: LCKK | Pins, read: ReadLock, write: WriteLock);
        Configuration(0x20, 0, bitsPerPin: 4); // AFRL
        Configuration(0x24, 0, bitsPerPin: 4, firstPin: 8); // AFRH
    }

    /// <summary>The level on each pin. One that nothing drives or pulls is low.</summary>
    public uint Levels { get; private set; }

    public uint Outputs => PinsWith(_moder, Output);

    public void Drive(int pin, bool? high) => Connect(ref _drivenPins, ref _drivenHigh, pin, high);

    public void Tie(int pin, bool? high) => Connect(ref _shortedPins, ref _shortedHigh, pin, high);

    internal override void Reset()
    {
        base.Reset();
        _lockStep = 0;
        AfterWrite();
    }

    internal override void AfterWrite()
    {
        // From weakest to strongest: the pull resistor, an outside driver, the pin's own output, a short circuit.
        uint levels = PinsWith(_pupdr, PullUp) & ~PinsWith(_moder, Analog);
        levels = Overlay(levels, _drivenPins, _drivenHigh);
        levels = Overlay(levels, Outputs & ~(_otyper.Value & _odr.Value), _odr.Value);
        levels = Overlay(levels, _shortedPins, _shortedHigh);
        uint changed = levels ^ Levels;
        Levels = levels;
        for (; changed != 0; changed &= changed - 1)
        {
            int pin = (int)uint.TrailingZeroCount(changed);
            Board.Gpio.Record(new((16 * _index) + pin), ((levels >> pin) & 1) != 0);
        }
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
        });
    }

    // The key is LCKK written as 1, 0 and 1 with the same pins, and then a read.
    private void WriteLock(uint value)
    {
        if (!_lckr.Has(LCKK))
        {
            bool key = (value & LCKK) != 0, follows = _lockStep is 1 or 2 && key == (_lockStep == 2) && (value & Pins) == _lckr.Value;
            _lockStep = follows ? _lockStep + 1 : key ? 1 : 0;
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
