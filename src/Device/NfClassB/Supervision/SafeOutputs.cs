using System;
using NfClassB.Interop;

namespace NfClassB.Supervision;

/// <summary>
/// The outputs that must be off unless the supervisor is running. The guard holds them, and <see cref="PortHold"/> does wherever the
/// guard has not. As a module this checks the list, and that the application has locked none of them.
/// </summary>
internal sealed class SafeOutputs : ITestModule
{
    // What came of arming the guard. Any other value counts as the last.
    private const uint NotAsked = 0x0FF033CC;
    private const uint Agrees = 0x55AA6996;
    private const uint IsAnothers = 0x3CC3A55A;
    private const uint Disagrees = 0x69693C3C;

    // For each port up to the last one in use, the BSRR word that makes it safe, and then its seal.
    private uint[] _levels = new uint[0];

    // The seal covers the field above it.
    private uint _pulsedPin = Abi.NoPin;
    private uint _pulsedSeal = ~Abi.NoPin;

    private uint _guard = NotAsked;

    public Fault Fault { get; } = new Fault(ModuleId.Supervisor);

    public void Add(int pin, ActiveLevel active)
    {
        if (pin is < 0 or >= Abi.GpioPorts * 16)
        {
            throw new ArgumentOutOfRangeException(nameof(pin));
        }

        // The word and its seal each take the level from the argument, so that they disagree if it changes between the two.
        int at = MakeRoomFor(pin);
        if ((_levels[at] & (0x10001u << (pin % 16))) != 0)
        {
            throw new ArgumentException("pin was added before", nameof(pin));
        }

        _levels[at] |= SafeBitOf(pin, active);
        _levels[at + 1] &= ~SafeBitOf(pin, active);
    }

    public void AddPulsedEnable(int pin)
    {
        if (_pulsedPin != Abi.NoPin)
        {
            throw new InvalidOperationException("There is a pulsed enable already");
        }

        Add(pin, ActiveLevel.High);
        _pulsedSeal += _pulsedPin - (uint)pin;
        _pulsedPin = (uint)pin;
    }

    /// <summary>
    /// Arms the guard with the outputs. If it has taken exactly these, it holds them. False if another supervisor has it.
    /// </summary>
    public bool Arm()
    {
        uint answer = Native.ArmGuard();
        if (answer == 0)
        {
            _guard = IsAnothers;
            return false;
        }

        _guard = Disagrees;
        if (answer == Abi.SignatureGuard && Register())
        {
            _guard = Agrees;
            Native.HoldOutputs();
        }

        return true;
    }

    /// <summary>After <see cref="Arm"/>: null if the guard has the right outputs, and each reads back as held.</summary>
    public Fault CheckHeld()
    {
        if (_guard != Agrees)
        {
            return Fault.Error(ModuleId.Supervisor, FaultReason.StateCorrupted, Site.OutputsInGuard);
        }

        for (int at = 0; at < _levels.Length; at += 2)
        {
            if (_levels[at] != 0 && !PortHold.IsInPlace(PortOf(at), _levels[at]))
            {
                return Fault.Error(ModuleId.Supervisor, FaultReason.SafeOutputNotHeld, PortHold.AddressOf(PortOf(at)));
            }
        }

        return null;
    }

    /// <summary>Holds the outputs after a failure. A guard with another list may have the wrong levels, so then it is left out.</summary>
    public void Latch()
    {
        if (_guard == Agrees)
        {
            Native.LatchOutputs();
        }

        // Only the guard can lock a pin of a port that has a lock already.
        if (!HoldWithoutGuard() && _guard == NotAsked && Arm() && _guard == Agrees)
        {
            Native.LatchOutputs();
        }
    }

    /// <summary>Holds the outputs, and stops the watchdog.</summary>
    public void Stop()
    {
        Native.DisarmGuard();
        HoldWithoutGuard();
        _guard = NotAsked;
    }

    public TmStatus Run()
    {
        uint[] all = _levels;
        for (int at = 0; at < all.Length; at += 2)
        {
            uint levels = all[at];
            if (all[at + 1] != ~levels)
            {
                return Fault.SetCorrupted(Site.SafeOutputs);
            }

            uint locked = levels == 0 ? 0 : Native.QueryPort(PortOf(at), Abi.PortApplicationLocks);
            if ((locked & (levels | (levels >> 16))) != 0)
            {
                uint lckr = PortHold.AddressOf(PortOf(at)) + Registers.GpioLckr;
                return Fault.SetError(FaultReason.SafeOutputLocked, lckr, 0, Registers.GpioLckk | locked);
            }
        }

        return TmStatus.Passed;
    }

    private static uint PortOf(int at) => (uint)at / 2;

    private static uint SafeBitOf(int pin, ActiveLevel active) => active switch
    {
        ActiveLevel.High => 0x10000u << (pin % 16),
        ActiveLevel.Low => 1u << (pin % 16),
        _ => throw new ArgumentOutOfRangeException(nameof(active)),
    };

    /// <returns>The index of the pin's port.</returns>
    private int MakeRoomFor(int pin)
    {
        int at = pin / 16 * 2;
        if (at >= _levels.Length)
        {
            uint[] longer = new uint[at + 2];
            for (int i = 1; i < longer.Length; i += 2)
            {
                longer[i] = ~0u;
            }

            Array.Copy(_levels, longer, _levels.Length);
            _levels = longer;
        }

        return at;
    }

    /// <summary>Gives the guard the outputs, and asks for them back. False if its answer, or the list itself, is wrong.</summary>
    private bool Register()
    {
        bool agreed = true;
        for (int at = 0; at < _levels.Length; at += 2)
        {
            uint levels = Intact(at), port = PortOf(at);
            uint pins = (levels | (levels >> 16)) & ushort.MaxValue;
            for (int bit = 0; pins >> bit != 0; bit++)
            {
                if (((pins >> bit) & 1) != 0)
                {
                    Native.AddSafeOutput((port * 16) + (uint)bit, (levels >> bit) & 1);
                }
            }

            agreed &= _levels[at + 1] == ~_levels[at] && Native.QueryPort(port, Abi.PortOwnedLevels) == _levels[at];
        }

        return agreed && _pulsedSeal == ~_pulsedPin && Native.AddPulsedEnable(_pulsedPin) == _pulsedPin;
    }

    /// <summary>Reads each port back, and holds what is not held. False if an output is still not locked.</summary>
    private bool HoldWithoutGuard()
    {
        bool areHeld = true;
        for (int at = 0; at < _levels.Length; at += 2)
        {
            uint levels = Intact(at);
            if (_guard == IsAnothers)
            {
                // A pin that the running supervisor has too stays that one's.
                uint theirs = Native.QueryPort(PortOf(at), Abi.PortOwnedLevels);
                levels &= ~(theirs | (theirs << 16) | (theirs >> 16));
            }

            areHeld &= levels == 0 || PortHold.Ensure(PortOf(at), levels);
        }

        return areHeld;
    }

    /// <summary>The bits on which the word and its seal agree, so that a flipped one drives no pin.</summary>
    private uint Intact(int at) => _levels[at] & ~_levels[at + 1];
}
