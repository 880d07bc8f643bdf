using System.Device.Gpio;

namespace NfClassB.Appliance;

/// <summary>A debounced button. The Nucleos differ in its polarity, so the level at the start counts as released.</summary>
internal sealed class Button
{
    private const int SettledMs = 60;

    private readonly GpioPin _pin;
    private readonly bool _released;
    private bool _wasPressed;
    private int _releasedMs;

    public Button(GpioPin pin)
    {
        _pin = pin;
        _released = (bool)pin.Read();
    }

    /// <summary>Call this on each step. True once the button has been down, and has then stopped bouncing.</summary>
    public bool WasClicked()
    {
        // Comparing two PinValues would allocate, and after a RAM fault the heap is best left alone.
        bool pressed = (bool)_pin.Read() != _released;
        _wasPressed |= pressed;
        _releasedMs = pressed || !_wasPressed ? 0 : _releasedMs + Heater.StepMs;
        return _releasedMs > SettledMs;
    }
}
