using System.Device.Pwm;
using NfClassB.Images;
using NfClassB.Runtime.Libraries;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>
/// System.Device.Pwm over one of the virtual board's timers (RM0090 section 18.3.9), so that the guard can take its pin away.
/// </summary>
internal sealed class HostedPwmChannel : PwmChannel
{
    private const uint Cr1 = 0x00, Egr = 0x14, Ccmr1 = 0x18, Ccer = 0x20, Psc = 0x28, Arr = 0x2C, Ccr1 = 0x34, Bdtr = 0x44;
    private const uint CEN = 1, UG = 1, MOE = 1 << 15, PwmMode1 = 0x60, MostCounts = 0xFFFF;

    private readonly KernelHost _host;
    private readonly Pin _pin;
    private readonly TimerDesign _timer;
    private readonly int _channel;
    private bool _isStarted;

    public HostedPwmChannel(KernelHost host, Pin pin, int frequency, double dutyCycle)
    {
        // The runtime keeps time with TIM2, and the supervisor with TIM5.
        (_host, _pin) = (host, pin);
        bool IsFreeAndDrivesPin(TimerDesign timer) => timer.Number is not (2 or 5)
            && TimerDesign.OutputOn(pin, timer.Function) is { Complementary: false } output
            && output.Timer == timer.Number;
        _timer = TimerDesign.All.FirstOrDefault(IsFreeAndDrivesPin)
            ?? throw new ArgumentException(
                $"No free timer drives {pin}. Take a pin of a timer other than TIM2 and TIM5, such as PE9 or PC6.",
                nameof(pin));
        _channel = TimerDesign.OutputOn(pin, _timer.Function)!.Channel;
        Chip.EnableClock(_timer.Gate);
        int shift = 8 * (_channel % 2);
        Chip.Modify(_timer.Address + Ccmr1 + (4 * (uint)(_channel / 2)), 0xFFu << shift, PwmMode1 << shift);
        (Frequency, DutyCycle) = (frequency, dutyCycle);
    }

    public override int Frequency
    {
        get;
        set
        {
            // The driver knows the clock that the board should have, and not one that has drifted.
            Rcc rcc = Chip.Rcc;
            double cycles = (_timer.Gate.Bus == PeripheralBus.Apb1 ? rcc.Apb1Timers : rcc.Apb2Timers).Hz / rcc.SystemClockFactor / value;
            uint divider = value > 0 && cycles >= 2
                ? (uint)(cycles / MostCounts) + 1
                : throw new ArgumentOutOfRangeException(nameof(value));
            field = value;
            Chip.Write32(_timer.Address + Psc, divider - 1);
            Chip.Write32(_timer.Address + Arr, (uint)Math.Round(cycles / divider) - 1);
            Chip.Write32(_timer.Address + Egr, UG);
            WriteCompare();
        }
    }

    public override double DutyCycle
    {
        get;
        set
        {
            field = value is >= 0 and <= 1 ? value : throw new ArgumentOutOfRangeException(nameof(value));
            WriteCompare();
        }
    }

    // Managed code whose core has stopped must not reach a pin.
    private Stm32F4 Chip => _host.Abort is null ? _host.Board : throw _host.Abort;

    /// <summary>Gives the pin to the timer each time, as nanoCLR's driver does.</summary>
    public override void Start()
    {
        _isStarted = true;
        WriteCompare();
        Chip.Modify(_timer.Address + Ccer, 0, 1u << (4 * _channel));
        Chip.Modify(_timer.Address + Bdtr, 0, MOE);
        Chip.Modify(_timer.Address + Cr1, 0, CEN);
        Chip.SetPinField(_pin, ChipAccess.Afrl, 4, _timer.Function);
        Chip.SetPinField(_pin, ChipAccess.Moder, 2, (uint)PortMode.Alternate);
    }

    public override void Stop()
    {
        _isStarted = false;
        WriteCompare();
    }

    private void WriteCompare()
    {
        uint compare = _isStarted ? (uint)Math.Round(DutyCycle * (Chip.Read32(_timer.Address + Arr) + 1)) : 0;
        Chip.Write32(_timer.Address + Ccr1 + (4 * (uint)_channel), compare);
    }
}
