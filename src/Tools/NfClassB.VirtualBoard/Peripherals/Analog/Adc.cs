using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// ADC1, ADC2 or ADC3 (RM0090 section 13), started by software: regular conversions, single, scanned or continuous, and injected ones. It
/// is free of noise.
/// </summary>
public sealed class Adc : Peripheral, ITimed, IDmaRequester
{
    public const int ReferenceChannel = 17;

    private const uint EOC = 2, JEOC = 4, JSTRT = 8, STRT = 0x10, OVR = 0x20;
    private const uint EOCIE = 1 << 5, JEOCIE = 1 << 7, SCAN = 1 << 8, OVRIE = 1 << 26;
    private const uint ADON = 1, CONT = 2, DMA = 1 << 8, DDS = 1 << 9, EOCS = 1 << 10;
    private const uint ALIGN = 1 << 11, JSWSTART = 1 << 22, SWSTART = 1 << 30;
    private const int Interrupt = 18;

    private static readonly int[] SampleCycles = [3, 15, 28, 56, 84, 112, 144, 480];

    private readonly AdcCommon _common;
    private readonly int _index;
    private readonly Register _sr, _cr1, _cr2, _jsqr, _dr;

    [NotSaved]
    private readonly Register[] _smpr, _sqr, _jdr;

    private long? _regularDoneAt, _injectedDoneAt;
    private int _rank;
    private bool _unread, _dmaEnded, _converting;

    internal Adc(Stm32F4 board, AdcCommon common, int index)
        : base(board, 0x40012000 + (0x100 * (uint)index), 0x50, new(PeripheralBus.Apb2, 8 + index))
    {
        (_common, _index) = (common, index);
        _sr = Define(0x00, write: value => _sr!.Value &= value).Stores(0x3F);
        _cr1 = Define(0x04, writable: 0x07C0FFFF);
        _cr2 = Define(0x08, writable: 0x7F7F0F03, write: WriteControl).Stores(0x3F3F0F03); // All but the two start commands
        _smpr = DefineArray(0x0C, 2);
        DefineArray(0x14, 4, writable: 0xFFF); // JOFRx
        Define(0x24, 0xFFF, 0xFFF); // HTR
        Define(0x28, writable: 0xFFF); // LTR
        _sqr = DefineArray(0x2C, 3);
        _jsqr = Define(0x38, writable: 0x3FFFFF);
        _jdr = Array.ConvertAll(DefineArray(0x3C, 4, writable: 0), result => result.Stores(0xFFFF));
        _dr = Define(0x4C, writable: 0, read: ReadData).Stores(0xFFFF);
    }

    /// <summary>VDDA, which is also the converter's reference. It follows VDD until it is set.</summary>
    public double SupplyVolts
    {
        get => _common.SupplyVolts;
        set => _common.SupplyVolts = value;
    }

    long ITimed.NextEvent => (_injectedDoneAt ?? _regularDoneAt) is long cycle ? Board.Rcc.Pclk2.TimeOf(cycle) : Timeline.Never;

    internal string Name => $"ADC{_index + 1}";

    internal uint Status => _sr.Value;

    internal override ClockGate? ResetGate => _common.ResetGate;

    // Without DDS, requests end with the stream's last item, until the DMA bit is cleared and set again.
    private bool UsesDma => _cr2.Has(DMA) && !_dmaEnded;

    private int Resolution => 12 - (2 * (int)_cr1.Field(24, 2));

    private int RegularChannel => (int)_sqr[2 - (_rank / 6)].Field(5 * (_rank % 6), 5);

    // A sequence shorter than four uses the last of JSQR's slots.
    private IEnumerable<int> InjectedChannels =>
        Enumerable.Range(3 - (int)_jsqr.Field(20, 2), _cr1.Has(SCAN) ? (int)_jsqr.Field(20, 2) + 1 : 1)
            .Select(slot => (int)_jsqr.Field(5 * slot, 5));

    /// <summary>The voltage on one of ADC1's channels: 0 to 15 are pins, 17 is VREFINT, and 16 and 18 are the temperature sensor.</summary>
    public double this[int channel]
    {
        get => _common.Volts.AsSpan(0, AdcCommon.Channels)[channel];
        set => Apply(ref _common.Volts.AsSpan(0, AdcCommon.Channels)[channel], value);
    }

    /// <summary>The voltage on a pin, for whichever converter reads it.</summary>
    /// <exception cref="ArgumentException">None does.</exception>
    public double this[Pin pin]
    {
        get => _common.Volts[InputOf(pin)];
        set => Apply(ref _common.Volts[InputOf(pin)], value);
    }

    /// <summary>Whether any of the converters can read a pin.</summary>
    public static bool HasInput(Pin pin) => AdcCommon.InputOf(pin) is not null;

    bool IDmaRequester.RequestsDma(bool toPeripheral) => !toPeripheral && UsesDma && _unread;

    void IDmaRequester.OnItemsLeft(uint items) => _dmaEnded |= items == 0 && !_cr2.Has(DDS);

    void ITimed.CatchUp()
    {
        if (_injectedDoneAt is long injected && Board.Rcc.Pclk2.Cycles >= injected)
        {
            foreach ((int index, int channel) in InjectedChannels.Index())
            {
                _jdr[index].Value = Convert(channel);
            }

            (_injectedDoneAt, _sr.Value) = (null, _sr.Value | JEOC);
            UpdateInterrupt();
        }

        while (!_converting && _regularDoneAt is long regular && Board.Rcc.Pclk2.Cycles >= regular)
        {
            // DMA gets its turn after each conversion, however many have passed.
            _converting = true;
            CompleteRegular(regular);
            UpdateInterrupt();
            Board.CatchUp();
            _converting = false;
        }
    }

    internal override void Reset()
    {
        base.Reset();
        (_regularDoneAt, _injectedDoneAt, _unread, _dmaEnded) = (null, null, false, false);
        UpdateInterrupt();
    }

    internal override void AfterWrite()
    {
        base.AfterWrite();
        UpdateInterrupt();
    }

    private static int InputOf(Pin pin) =>
        AdcCommon.InputOf(pin)
        ?? throw new ArgumentException($"No ADC reads {pin}. They read PA0 to PA7, PB0, PB1, PC0 to PC5 and PF3 to PF10.", nameof(pin));

    private void Apply(ref double input, double volts)
    {
        Board.Inputs += input != volts && _common.AnyClocked ? 1 : 0;
        input = volts;
    }

    private void WriteControl(uint value)
    {
        // A start counts only if the converter was already on.
        uint starts = _cr2.Has(ADON) ? value : 0;
        if (((value ^ _cr2.Value) & DMA) != 0)
        {
            // A request comes from the end of a conversion, so an older result asks for nothing.
            (_unread, _dmaEnded) = (false, false);
        }

        _cr2.Value = value & ~(SWSTART | JSWSTART);
        if (!_cr2.Has(ADON))
        {
            (_regularDoneAt, _injectedDoneAt) = (null, null);
            return;
        }

        if ((starts & SWSTART) != 0 && _regularDoneAt is null)
        {
            _rank = 0;
            (_regularDoneAt, _sr.Value) = ((_injectedDoneAt ?? Board.Rcc.Pclk2.Cycles) + CyclesFor(RegularChannel), _sr.Value | STRT);
        }

        if ((starts & JSWSTART) != 0 && _injectedDoneAt is null)
        {
            // An interrupted regular conversion starts again afterwards.
            (_injectedDoneAt, _sr.Value) = (Board.Rcc.Pclk2.Cycles + InjectedChannels.Sum(CyclesFor), _sr.Value | JSTRT);
            _regularDoneAt = _regularDoneAt is null ? null : _injectedDoneAt + CyclesFor(RegularChannel);
        }
    }

    private void CompleteRegular(long cycle)
    {
        if (_unread && (UsesDma || _cr2.Has(EOCS)))
        {
            (_regularDoneAt, _sr.Value) = (null, _sr.Value | OVR);
            return;
        }

        bool last = !_cr1.Has(SCAN) || _rank >= _sqr[0].Field(20, 4);
        (_dr.Value, _unread) = (Convert(RegularChannel), true);
        _sr.Value |= last || _cr2.Has(EOCS) ? EOC : 0;
        _rank = last ? 0 : _rank + 1;
        _regularDoneAt = last && !_cr2.Has(CONT) ? null : cycle + CyclesFor(RegularChannel);
    }

    private long CyclesFor(int channel) =>
        _common.Divider * (Resolution + SampleCycles[_smpr[channel < 10 ? 1 : 0].Field(3 * (channel % 10), 3)]);

    private uint Convert(int channel)
    {
        uint code = (uint)Math.Round(Math.Clamp(_common.VoltsOn(_index, channel) / SupplyVolts, 0, 1) * ((1 << Resolution) - 1));
        return _cr2.Has(ALIGN) ? code << (16 - Resolution) : code;
    }

    private uint ReadData()
    {
        (_unread, _sr.Value) = (false, _sr.Value & ~EOC);
        UpdateInterrupt();
        return _dr.Value;
    }

    private void UpdateInterrupt() =>
        Board.Nvic.SetLine(
            Interrupt,
            _index,
            (_sr.Has(EOC) && _cr1.Has(EOCIE)) || (_sr.Has(JEOC) && _cr1.Has(JEOCIE)) || (_sr.Has(OVR) && _cr1.Has(OVRIE)));
}
