using System;
using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>
/// The outputs that a failure must make safe. As a module it checks that none has its configuration locked, since the
/// guard could not take such a pin away from the application.
/// </summary>
internal sealed class SafeOutputs : ITestModule
{
    private const int Ports = Registers.GpioPorts;
    private const uint Lckk = 1 << 16;

    // For each port, the BSRR word that makes it safe, and then the inverses of those words.
    private readonly uint[] _levels = new uint[2 * Ports];

    public SafeOutputs()
    {
        for (int port = 0; port < Ports; port++)
        {
            _levels[Ports + port] = uint.MaxValue;
        }
    }

    public Fault Fault { get; } = new Fault(ModuleId.Supervisor);

    public void Add(int pin, bool safeHigh)
    {
        if (pin is < 0 or >= Ports * 16)
        {
            throw new ArgumentOutOfRangeException(nameof(pin));
        }

        int port = pin / 16;
        if ((_levels[port] & (0x10001u << (pin % 16))) != 0)
        {
            throw new ArgumentException("pin was added before", nameof(pin));
        }

        _levels[port] |= (safeHigh ? 1u : 0x10000u) << (pin % 16);
        _levels[Ports + port] = ~_levels[port];
    }

    /// <summary>Arms the guard with the outputs, each at its safe level. False if it does not hold exactly these.</summary>
    public bool Arm()
    {
        Native.ArmGuard();
        bool agreed = true;
        for (int port = 0; port < Ports; port++)
        {
            uint held = 0;
            uint levels = Intact(port);
            for (int bit = 0; bit < 32 && levels >> bit != 0; bit++)
            {
                if (((levels >> bit) & 1) != 0)
                {
                    held = Native.AddSafeOutput((uint)((port * 16) + (bit % 16)), bit < 16 ? 1u : 0);
                }
            }

            agreed &= held == _levels[port] && held == ~_levels[Ports + port];
        }

        return agreed;
    }

    /// <summary>Sets the safe levels with one store to a port, for a core that cannot be trusted with more.</summary>
    public void Drive()
    {
        for (int port = 0; port < Ports; port++)
        {
            if (Intact(port) != 0)
            {
                Native.Write(Registers.GpioA + ((uint)port * Registers.GpioStride) + Registers.GpioBsrr, Intact(port));
            }
        }
    }

    public TmStatus Run()
    {
        uint[] all = _levels;
        for (int port = 0; port < Ports; port++)
        {
            uint levels = all[port];
            if (levels != ~all[Ports + port])
            {
                return Fault.SetError(FaultReason.StateCorrupted);
            }

            if (levels != 0)
            {
                uint address = Registers.GpioA + ((uint)port * Registers.GpioStride) + Registers.GpioLckr;
                uint lckr = Native.Read(address);
                if ((lckr & Lckk) != 0 && (lckr & (levels | (levels >> 16)) & ushort.MaxValue) != 0)
                {
                    return Fault.SetError(FaultReason.SafeOutputLocked, address, 0, lckr);
                }
            }
        }

        return TmStatus.Passed;
    }

    /// <summary>The bits on which both copies agree, so that a flipped one drives no pin.</summary>
    private uint Intact(int port) => _levels[port] & ~_levels[Ports + port];
}
