using NfClassB.Runtime.Libraries.RuntimeEvents;

namespace NfClassB.Runtime.Libraries.DeviceGpio;

internal delegate void PinValueChangedEventHandler(object sender, PinValueChangedEventArgs e);

internal delegate void PinChangeEventHandler(object sender, PinValueChangedEventArgs pinValueChangedEventArgs);

internal enum PinNumberingScheme
{
    Logical,
    Board,
}

internal enum PinMode
{
    Input,
    InputPullDown,
    InputPullUp,
    Output,
    OutputOpenDrain,
    OutputOpenDrainPullUp,
    OutputOpenSource,
    OutputOpenSourcePullDown,
}

internal enum PinEventTypes
{
    None,
    Rising,
    Falling,
}

internal class PinValueChangedEventArgs(PinEventTypes changeType, int pinNumber) : BaseEvent
{
    public PinEventTypes ChangeType => changeType;

    public int PinNumber => pinNumber;
}

internal readonly struct PinValuePair(int pinNumber, PinValue pinValue)
{
    public int PinNumber { get; } = pinNumber;

    public PinValue PinValue { get; } = pinValue;

    public void Deconstruct(out int pinNumber, out PinValue pinValue) => (pinNumber, pinValue) = (PinNumber, PinValue);
}

internal readonly struct PinValue
{
    private readonly bool _isHigh;

    private PinValue(bool isHigh) => _isHigh = isHigh;

    public static PinValue High => true;

    public static PinValue Low => false;

    public static implicit operator PinValue(bool value) => new(value);

    public static implicit operator PinValue(int value) => new(value != 0);

    public static explicit operator bool(PinValue value) => value._isHigh;

    public static explicit operator int(PinValue value) => value._isHigh ? 1 : 0;

    public static explicit operator byte(PinValue value) => (byte)(int)value;

    public static bool operator ==(PinValue a, PinValue b) => a.Equals(b);

    public static bool operator !=(PinValue a, PinValue b) => !a.Equals(b);

    public bool Equals(PinValue other) => _isHigh == other._isHigh;

    public override bool Equals(object? obj) => obj is PinValue other && Equals(other);

    public override int GetHashCode() => (int)this;

    public override string ToString() => _isHigh ? "High" : "Low";
}
