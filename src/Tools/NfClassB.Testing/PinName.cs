using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>A pin, given as <c>"PD4"</c> in any case, as its System.Device.Gpio number, or by a name from <see cref="TestBench.NamePin"/>.</summary>
public readonly record struct PinName(string Text)
{
    public static implicit operator PinName(string text) => new(text);

    public static implicit operator PinName(int number) => new Pin(number);

    public static implicit operator PinName(Pin pin) => new(pin.ToString());
}
