using System;
using NfClassB.Interop;
using NfClassB.Supervision;

namespace NfClassB.Monitors;

/// <summary>Drives a pin, and checks that it, and a feedback pin if there is one, show the level that was last written.</summary>
public sealed class MonitoredOutput : ITestModule, IWaitingModule
{
    // The tags of _command, whose value is the time of the last change.
    private const uint Low = 0x33333333;
    private const uint High = 0x55555555;
    private const uint Switching = 0x0F0F0F0F;
    private const uint NotHeld = 0;

    private readonly Latch _latch = new(ModuleId.DigitalIO);
    private readonly uint _pin;
    private readonly uint _feedbackPin;
    private readonly uint _inversion;
    private readonly uint _initialLevel;
    private readonly uint _settle;
    private readonly uint _seal;
    private ulong _command;

    // The last command that was seen to be older than _settle. It stays settled when the time base wraps.
    private ulong _settled;

    // Passed if the output has read back since Run last passed.
    private TmStatus _progress = TmStatus.PartialPassed;

    /// <summary>Makes a pin an output. It stays push-pull or open-drain, as the firmware or System.Device.Gpio left it.</summary>
    /// <param name="pin">The output.</param>
    /// <param name="initiallyHigh">Its level until the first <see cref="Write"/>.</param>
    /// <param name="feedbackPin">An input that follows the load, such as a relay's second contact, or -1.</param>
    /// <param name="feedbackInverted">Whether that input is low while the output is high.</param>
    /// <param name="settleMilliseconds">How long the pins may take to follow a change.</param>
    /// <exception cref="ArgumentException">A pin or the time is out of range, or the feedback pin is the output itself.</exception>
    public MonitoredOutput(
        int pin, bool initiallyHigh = false, int feedbackPin = -1, bool feedbackInverted = false, int settleMilliseconds = 0)
    {
        _pin = Argument.InRange(pin, 0, Gpio.LastPin, nameof(pin));
        _feedbackPin = feedbackPin == -1 ? _pin : Argument.InRange(feedbackPin, 0, Gpio.LastPin, nameof(feedbackPin));
        if (feedbackPin == pin || (feedbackInverted && feedbackPin == -1))
        {
            throw new ArgumentException("feedbackPin must be a second pin", nameof(feedbackPin));
        }

        _inversion = feedbackInverted ? 1u : 0;
        _initialLevel = initiallyHigh ? High : Low;
        _settle = Argument.Microseconds(settleMilliseconds, 0, nameof(settleMilliseconds));
        _seal = ~(_pin + _feedbackPin + _inversion + _initialLevel + _settle);

        // The level comes before the mode, so that the pin never shows the other one. It is read back, since the flash that has
        // just written it is still to be tested.
        Gpio.Enable(_pin);
        Drive(initiallyHigh);
        uint level = initiallyHigh ? 1u : 0;
        if (Gpio.OutputLevel(_pin) == level)
        {
            Gpio.SetMode(_pin, Gpio.Output);
        }
        else
        {
            _latch.Fail(FaultReason.OutputMismatch, _pin, level, level ^ 1);
        }

        if (_feedbackPin != _pin)
        {
            Gpio.SetMode(_feedbackPin, Gpio.Input);
        }

        _command = TaggedWord.Pack(Timebase.Microseconds, _initialLevel);
    }

    /// <inheritdoc/>
    public Fault Fault => _latch.Fault;

    /// <inheritdoc/>
    uint IWaitingModule.LongestWait => _settle;

    private bool IsIntact => _seal == ~(_pin + _feedbackPin + _inversion + _initialLevel + _settle);

    /// <summary>Checks the old level, and drives the new one. Call it from one thread.</summary>
    public void Write(bool high)
    {
        if (!IsIntact)
        {
            // The pin's number may be what is damaged.
            _latch.Corrupted(Site.OutputInWrite);
            return;
        }

        // The guard lets go of a safe output in a pause, and holds it when stopped. Any other change of mode is for Run to report.
        if (Gpio.Mode(_pin) == Gpio.Output)
        {
            ReadBack();
        }
        else if (HeldLevel() != NotHeld)
        {
            high = _initialLevel == High;
        }

        Command(high);
    }

    /// <summary>Reads the output back.</summary>
    /// <returns>PartialPassed if it is settling, and has not read back since the last pass.</returns>
    public TmStatus Run()
    {
        if (!IsIntact)
        {
            return _latch.Corrupted(Site.OutputInRun);
        }

        uint mode = Gpio.Mode(_pin);
        if (mode != Gpio.Output)
        {
            uint held = HeldLevel();
            if (held == NotHeld)
            {
                return _latch.Fail(FaultReason.PinModeChanged, _pin, Gpio.Output, mode);
            }

            // The start-up test runs while the guard holds the pin, and leaves it at that level. It must be the one it began with.
            if (held != _initialLevel)
            {
                return _latch.Fail(FaultReason.OutputMismatch, _pin, _initialLevel == High ? 1u : 0, held == High ? 1u : 0);
            }

            Command(held == High);
        }

        ReadBack();
        if (_progress != TmStatus.Passed && _latch.IsClear)
        {
            return TmStatus.PartialPassed;
        }

        _progress = TmStatus.PartialPassed;
        return _latch.Status;
    }

    internal void ReportDamage(uint site) => _latch.Corrupted(site);

    private void Command(bool high)
    {
        uint level = high ? High : Low;
        if (TaggedWord.Tag(_command) == level)
        {
            Drive(high);
            return;
        }

        _command = TaggedWord.Pack(0, Switching);
        Drive(high);
        _command = TaggedWord.Pack(Timebase.Microseconds, level);
    }

    /// <summary>The level at which the guard holds the pin, as a tag, or <see cref="NotHeld"/>.</summary>
    private uint HeldLevel()
    {
        uint levels = Native.QueryPort(_pin >> 4, Abi.PortHeldLevels) >> (int)(_pin & 15);
        return (levels & 1) != 0 ? High : (levels & 0x10000) != 0 ? Low : NotHeld;
    }

    private void Drive(bool high) => Native.Write(Gpio.Port(_pin) + Gpio.Bsrr, (high ? 1u : 0x10000u) << (int)(_pin & 15));

    private void ReadBack()
    {
        ulong command = _command;
        uint tag = TaggedWord.Tag(command);
        if (tag != Low && tag != High)
        {
            if (tag != Switching)
            {
                _latch.Corrupted(Site.OutputCommand);
            }

            return;
        }

        if (command != _settled && Timebase.Microseconds - (uint)command < _settle)
        {
            return;
        }

        _settled = command;
        uint expected = tag == High ? 1u : 0;
        uint level = Gpio.Level(_pin);
        uint feedback = _feedbackPin == _pin ? level : Gpio.Level(_feedbackPin);
        if (command != _command)
        {
            // Write came in between, and has made this check itself.
            return;
        }

        if (level == expected && feedback == (expected ^ _inversion))
        {
            _progress = TmStatus.Passed;
        }
        else if (Native.SincePause() > _settle)
        {
            // The load was off during a pause, or without its supply. Until now it may have been on its way back.
            bool pinFollows = level == expected;
            uint wanted = pinFollows ? expected ^ _inversion : expected;
            _latch.Fail(FaultReason.OutputMismatch, pinFollows ? _feedbackPin : _pin, wanted, wanted ^ 1);
        }
    }
}
