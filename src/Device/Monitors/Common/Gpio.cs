using NfClassB.Interop;

namespace NfClassB.Monitors;

/// <summary>The GPIO ports (RM0090, 8.4). A pin's number is 16 times its port, from A = 0, plus its bit.</summary>
internal static class Gpio
{
    public const int LastPin = (Abi.GpioPorts * 16) - 1;

    // Offsets in a port.
    public const uint Moder = Registers.GpioModer;
    public const uint Idr = 0x10;
    public const uint Odr = 0x14;
    public const uint Bsrr = Registers.GpioBsrr;
    public const uint Lckr = Registers.GpioLckr;

    // Values of a pin's field in MODER.
    public const uint Input = 0;
    public const uint Output = 1;
    public const uint Analog = 3;

    /// <summary>Starts the clock of a pin's port, and returns the port's address.</summary>
    public static uint Enable(uint pin)
    {
        Native.Modify(Registers.RccAhb1Enr, 0, 1u << (int)(pin >> 4));
        return Port(pin);
    }

    public static uint Port(uint pin) => Abi.GpioA + ((pin >> 4) * Abi.GpioStride);

    /// <summary>Leaves the pin's pull resistor, output type and speed as they are.</summary>
    public static void SetMode(uint pin, uint mode)
    {
        int shift = (int)(pin & 15) * 2;
        Native.Modify(Enable(pin) + Moder, 3u << shift, mode << shift);
    }

    public static void MakePushPull(uint pin) => Native.Modify(Enable(pin) + Registers.GpioOtyper, 1u << (int)(pin & 15), 0);

    public static uint Mode(uint pin) => (Native.Read(Port(pin) + Moder) >> ((int)(pin & 15) * 2)) & 3;

    /// <returns>0 or 1.</returns>
    public static uint Level(uint pin) => (Native.Read(Port(pin) + Idr) >> (int)(pin & 15)) & 1;

    /// <returns>0 or 1: what the pin drives whenever it is an output.</returns>
    public static uint OutputLevel(uint pin) => (Native.Read(Port(pin) + Odr) >> (int)(pin & 15)) & 1;
}
