using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>
/// The second way to hold the safe outputs of one port. It does what native/guard/nfcb_hold.S does, and shares no code or data with it.
/// A <c>port</c> is 0 for port A, and <c>levels</c> is the BSRR word that makes its outputs safe.
/// </summary>
internal static class PortHold
{
    // Values of a pin's two bits in MODER and PUPDR.
    private const uint BothBits = 3;
    private const uint PullUp = 1;
    private const uint PullDown = 2;

    public static uint AddressOf(uint port) => Abi.GpioA + (port * Abi.GpioStride);

    /// <summary>Whether each output is an input, pulled to its safe level, and locked.</summary>
    public static bool IsInPlace(uint port, uint levels)
    {
        uint address = AddressOf(port), pins = PinsOf(levels);
        uint fields = Spread(pins) * BothBits, key = Registers.GpioLckk | pins;
        return (Native.Read(address + Registers.GpioModer) & fields) == 0
            && (Native.Read(address + Registers.GpioPupdr) & fields) == PullsFor(levels)
            && (Native.Read(address + Registers.GpioLckr) & key) == key;
    }

    /// <summary>Holds the outputs unless they are held, and gives <see cref="IsInPlace"/>.</summary>
    public static bool Ensure(uint port, uint levels)
    {
        if (IsInPlace(port, levels))
        {
            return true;
        }

        uint address = AddressOf(port), pins = PinsOf(levels);
        uint fields = Spread(pins) * BothBits;
        Native.Modify(Registers.RccAhb1Enr, 0, 1u << (int)port);
        Native.Write(address + Registers.GpioBsrr, levels);
        Native.Modify(address + Registers.GpioPupdr, fields, PullsFor(levels));
        Native.Modify(address + Registers.GpioModer, fields, 0);

        // The key sequence of RM0090, 8.4.8.
        uint lckr = address + Registers.GpioLckr;
        Native.Write(lckr, Registers.GpioLckk | pins);
        Native.Write(lckr, pins);
        Native.Write(lckr, Registers.GpioLckk | pins);
        Native.Read(lckr);
        return IsInPlace(port, levels);
    }

    private static uint PinsOf(uint levels) => (levels | (levels >> 16)) & ushort.MaxValue;

    private static uint PullsFor(uint levels) => (Spread(levels & ushort.MaxValue) * PullUp) | (Spread(levels >> 16) * PullDown);

    /// <summary>Moves each pin's bit to the bottom of its two-bit field.</summary>
    private static uint Spread(uint pins)
    {
        uint spread = 0;
        for (int bit = 0; pins >> bit != 0; bit++)
        {
            spread |= ((pins >> bit) & 1) << (2 * bit);
        }

        return spread;
    }
}
