using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>
/// The closed switches between pins, such as the keys of a matrix. Unlike a wire, a key has no direction: pins that keys join form one
/// net, and each gets the strongest level that the chip puts on any of them.
/// </summary>
internal sealed class Keys
{
    private readonly Stm32F4 _chip;
    private readonly PinSources _sources;
    private readonly List<(Pin One, Pin Other)> _closed = [];

    // What each pin has been given through a key.
    private readonly bool?[] _levels = new bool?[PinSources.PinCount];

    public Keys(Stm32F4 chip, PinSources sources)
    {
        (_chip, _sources) = (chip, sources);
        chip.Gpio.PortUpdated += Settle;
    }

    /// <exception cref="InputException">The two pins are one.</exception>
    public void Set(Pin one, Pin other, bool isClosed)
    {
        if (one == other)
        {
            throw new InputException($"A key joins two pins, and {one} is given twice.");
        }

        _closed.RemoveAll(key => key == (one, other) || key == (other, one));
        if (isClosed)
        {
            _closed.Add((one, other));
        }

        Update(one);
        Update(other);
        Settle();
    }

    private void Settle()
    {
        for (int i = 0; i < _closed.Count; i++)
        {
            Update(_closed[i].One);
            Update(_closed[i].Other);
        }
    }

    // Giving a pin its level updates its port, and so comes back here. That ends, because a level is given only if it is new.
    private void Update(Pin pin)
    {
        HashSet<Pin> net = NetOf(pin);
        bool? level = net.Count > 1 ? LevelOf(net) : null;
        if (_levels[pin.Number] != level)
        {
            _levels[pin.Number] = level;
            _sources.Set(pin, level);
        }
    }

    private HashSet<Pin> NetOf(Pin pin)
    {
        HashSet<Pin> net = [pin];
        for (int known = 0; known < net.Count;)
        {
            known = net.Count;
            net.UnionWith([.. _closed.Where(key => net.Contains(key.One) || net.Contains(key.Other)).SelectMany(Ends)]);
        }

        return net;

        static Pin[] Ends((Pin One, Pin Other) key) => [key.One, key.Other];
    }

    // An output beats a pull resistor. Between two of a kind, low wins.
    private bool? LevelOf(HashSet<Pin> net)
    {
        bool Any(Func<PortDrive, uint> pins) => net.Any(pin => ((pins(PortDrive.Of(_chip, pin.Port)) >> pin.Bit) & 1) != 0);

        return Any(drive => drive.Low) ? false
            : Any(drive => drive.High | drive.Pulsing) ? true
            : Any(drive => drive.PulledDown) ? false
            : Any(drive => drive.PulledUp) ? true
            : null;
    }
}
