using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>A sensor's reading in its registers. It keeps the fraction that they have no room for, so that slow changes add up.</summary>
internal sealed class RegisterValue(RegisterDevice device, byte first, RegisterFormat format) : IQuantity
{
    private double? _exact;

    // Whatever else has changed the registers has changed the value.
    public double Value => _exact is double exact && Math.Round(exact) == Stored ? exact : Stored;

    public bool IsSet => _exact is not null || Stored != 0;

    public (RegisterDevice Device, byte First, RegisterFormat Format) Place => (device, first, format);

    private int Stored
    {
        get
        {
            int bits = 0;
            for (int offset = 0; offset < format.Bytes; offset++)
            {
                bits |= device[(byte)(first + offset)] << format.ShiftOf(offset);
            }

            return bits > format.Most ? bits - (1 << (8 * format.Bytes)) : bits;
        }
    }

    public void Follow(double value)
    {
        _exact = value;
        for (int offset = 0; offset < format.Bytes; offset++)
        {
            device[(byte)(first + offset)] = (byte)((int)Math.Round(value) >> format.ShiftOf(offset));
        }
    }
}
