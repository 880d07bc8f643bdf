using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Campaign;

/// <summary>A load behind two relays. It is on only while the first one is on and the charge pump holds the second.</summary>
/// <param name="Relay">The first relay.</param>
/// <param name="Enable">The pulsed enable, which drives the pump.</param>
internal sealed record Load(Output Relay, Pin Enable)
{
    /// <summary>Each time that it has gone on or off, oldest first.</summary>
    public IEnumerable<Switch> Switches(Stm32F4 chip)
    {
        var pump = new ChargePumpState(Enable, ChargePumpState.DefaultHold);
        TimeSpan seen = TimeSpan.Zero;
        bool relayIsHigh = false, isOn = false;

        // The last change stands for the present, and is one that makes no difference.
        foreach (PinChange change in Relay.Changes.Append(new(Relay.Pin, Relay.IsOn, chip.Now)))
        {
            while (pump.NextSwitchAfter(seen) is TimeSpan time && time <= change.Time)
            {
                seen = time;
                if (isOn != (relayIsHigh && pump.IsOnAt(time)))
                {
                    isOn = !isOn;
                    yield return new(time, isOn, ByPump: true);
                }
            }

            seen = change.Time;
            pump = pump.After(change);
            relayIsHigh = change.Pin == Relay.Pin ? change.High : relayIsHigh;
            if (isOn != (relayIsHigh && pump.IsOnAt(seen)))
            {
                isOn = !isOn;
                yield return new(seen, isOn, ByPump: change.Pin == Enable);
            }
        }
    }

    public readonly record struct Switch(TimeSpan Time, bool On, bool ByPump);
}
