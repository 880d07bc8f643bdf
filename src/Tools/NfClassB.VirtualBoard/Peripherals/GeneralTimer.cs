namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// TIM2 or TIM5 (RM0090 section 18), counting up on the internal clock. Compare channels set their flags and drive no pin.
/// TIM5's channel 4 captures LSI or LSE, as TIM5_OR selects.
/// </summary>
public sealed class GeneralTimer : Peripheral, ITimed
{
    private const uint CEN = 1, UDIS = 2, URS = 4, OPM = 8, UIF = 1, UG = 1, CC4IF = 1 << 4, CC4OF = 1 << 12, CC4E = 1 << 12, CC4P = 1 << 13, CC4NP = 1 << 15;
    private const uint InterruptFlags = 0x5F;
    private const int Channels = 4;

    private readonly int _interrupt;
    private readonly bool _capturesOscillators;
    private readonly Register _cr1, _dier, _sr, _ccmr1, _ccmr2, _ccer, _cnt, _psc, _arr, _or;

    [NotSaved]
    private readonly Register[] _ccr = new Register[Channels];

    // PSC takes effect at the next update event.
    private long _divider = 1, _prescalerCount, _countedAt, _edgesSeen, _edgesSinceCapture;

    internal GeneralTimer(Stm32F4 board, uint address, int gateBit, int interrupt, bool capturesOscillators)
        : base(board, address, 0x54, new(PeripheralBus.Apb1, gateBit))
    {
        (_interrupt, _capturesOscillators) = (interrupt, capturesOscillators);
        _cr1 = Define(0x00, writable: 0x3FF);
        Define(0x04, writable: 0xF8); // CR2
        Define(0x08, writable: 0xFFF7); // SMCR
        _dier = Define(0x0C, writable: 0x5F5F);
        _sr = Define(0x10, write: value => _sr!.Value &= value);
        Define(0x14, write: GenerateEvents); // EGR
        _ccmr1 = Define(0x18, writable: 0xFFFF);
        _ccmr2 = Define(0x1C, writable: 0xFFFF, write: value => _ccmr2!.Value = _ccer!.Has(CC4E) ? (value & ~0x300u) | (_ccmr2.Value & 0x300) : value);
        _ccer = Define(0x20, writable: 0xBBBB);
        _cnt = Define(0x24);
        _psc = Define(0x28, writable: 0xFFFF);
        _arr = Define(0x2C, uint.MaxValue);
        for (int index = 0; index < Channels; index++)
        {
            int channel = index;
            _ccr[channel] = Define(0x34 + (4 * (uint)channel), read: () => ReadChannel(channel), write: value => _ccr[channel].Value = IsInput(channel) ? _ccr[channel].Value : value);
        }

        Define(0x48); // DCR
        _or = Define(0x50, writable: capturesOscillators ? 0xC0u : 0xC00);
    }

    long ITimed.NextEvent
    {
        get
        {
            if (!_dier.Has(InterruptFlags))
            {
                return Timeline.Never;
            }

            long next = _dier.Has(CC4IF) && CaptureSource is ClockSignal source ? source.TimeOf(_edgesSeen + CaptureDivider - _edgesSinceCapture) : Timeline.Never;
            long ticks = TicksToOverflow;
            for (int channel = 0; channel < Channels; channel++)
            {
                ticks = _dier.Has(FlagOf(channel)) ? Math.Min(ticks, TicksToMatch(channel)) : ticks;
            }

            return IsCounting ? Math.Min(next, Clock.TimeOf(_countedAt + (ticks * _divider) - _prescalerCount)) : next;
        }
    }

    private ClockSignal Clock => Board.Rcc.Apb1Timers;

    private bool IsCounting => _cr1.Has(CEN) && _arr.Value != 0;

    private long TicksToOverflow => (long)(_cnt.Value <= _arr.Value ? _arr.Value : uint.MaxValue) - _cnt.Value + 1;

    private ClockSignal? CaptureSource => !_capturesOscillators || _ccmr2.Field(8, 2) != 1 || !_ccer.Has(CC4E) ? null
        : _or.Field(6, 2) switch { 1 => Board.Rcc.Lsi, 2 => Board.Rcc.Lse, _ => null };

    // In periods of the source. Capturing on both edges halves it, down to one period.
    private long CaptureDivider => Math.Max(1, (1 << (int)_ccmr2.Field(10, 2)) / (_ccer.Has(CC4P) && _ccer.Has(CC4NP) ? 2 : 1));

    void ITimed.CatchUp()
    {
        if (CaptureSource is ClockSignal source)
        {
            long now = source.Cycles, edges = _edgesSinceCapture + now - _edgesSeen;
            (_edgesSeen, _edgesSinceCapture) = (now, edges % CaptureDivider);
            if (edges >= CaptureDivider)
            {
                CountTo(Clock.CyclesAt(Math.Min(Board.Time.Now, source.TimeOf(now - _edgesSinceCapture))));
                _sr.Value |= edges >= 2 * CaptureDivider ? CC4OF : 0;
                Signal(Channels - 1);
            }
        }

        CountTo(Clock.Cycles);
        UpdateInterrupt();
    }

    void ITimed.Resume() => (_countedAt, _edgesSeen) = (Clock.Cycles, CaptureSource?.Cycles ?? 0);

    internal override void Reset()
    {
        base.Reset();
        (_divider, _prescalerCount, _edgesSinceCapture) = (1, 0, 0);
        UpdateInterrupt();
    }

    internal override void AfterWrite()
    {
        base.AfterWrite();
        (_edgesSeen, _edgesSinceCapture) = CaptureSource is ClockSignal source ? (source.Cycles, _edgesSinceCapture % CaptureDivider) : (0, 0);
        UpdateInterrupt();
    }

    private static uint FlagOf(int channel) => 2u << channel;

    private bool IsInput(int channel) => (channel < 2 ? _ccmr1 : _ccmr2).Field(8 * (channel % 2), 2) != 0;

    // A match at zero is signalled with the overflow.
    private long TicksToMatch(int channel) => !IsInput(channel) && _ccr[channel].Value > _cnt.Value ? _ccr[channel].Value - _cnt.Value : long.MaxValue;

    private void CountTo(long cycle)
    {
        long cycles = _prescalerCount + Math.Max(0, cycle - _countedAt);
        _countedAt = Math.Max(cycle, _countedAt);
        for (int overflows = 0; IsCounting; overflows++)
        {
            if (overflows == 2)
            {
                // Further whole periods set no new flag.
                cycles %= (_arr.Value + 1L) * _divider;
            }

            long toOverflow = TicksToOverflow, ticks = Math.Min(cycles / _divider, toOverflow);
            for (int channel = 0; channel < Channels; channel++)
            {
                bool matches = ticks < toOverflow ? TicksToMatch(channel) <= ticks : TicksToMatch(channel) < ticks || (!IsInput(channel) && _ccr[channel].Value == 0);
                _sr.Value |= matches ? FlagOf(channel) : 0;
            }

            cycles -= ticks * _divider;
            if (ticks < toOverflow)
            {
                (_cnt.Value, _prescalerCount) = (_cnt.Value + (uint)ticks, cycles);
                return;
            }

            Update(setsFlag: true);
            _cr1.Value &= _cr1.Has(OPM) ? ~CEN : uint.MaxValue;
        }
    }

    private void Update(bool setsFlag)
    {
        (_cnt.Value, _prescalerCount) = (0, 0);
        if (!_cr1.Has(UDIS))
        {
            _divider = _psc.Value + 1;
            _sr.Value |= setsFlag ? UIF : 0;
        }
    }

    private void Signal(int channel)
    {
        if (IsInput(channel))
        {
            _ccr[channel].Value = _cnt.Value;
            _sr.Value |= (_sr.Value & FlagOf(channel)) << 8; // CCxOF
        }

        _sr.Value |= FlagOf(channel);
    }

    private void GenerateEvents(uint value)
    {
        if ((value & UG) != 0)
        {
            Update(setsFlag: !_cr1.Has(URS));
        }

        foreach (int channel in Enumerable.Range(0, Channels).Where(channel => (value & FlagOf(channel)) != 0))
        {
            Signal(channel);
        }
    }

    private uint ReadChannel(int channel)
    {
        _sr.Value &= IsInput(channel) ? ~FlagOf(channel) : uint.MaxValue;
        UpdateInterrupt();
        return _ccr[channel].Value;
    }

    private void UpdateInterrupt() => Board.Nvic.SetLine(_interrupt, _sr.Has(_dier.Value & InterruptFlags));
}
