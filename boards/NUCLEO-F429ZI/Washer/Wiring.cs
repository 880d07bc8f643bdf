namespace NfClassB.Washer;

/// <summary>The washer's pins, numbered 16 × port + bit.</summary>
public static class Wiring
{
    // Each load is on when its pin is high. So it needs a pin that neither nanoBooter nor nanoCLR drives or pulls up.
    public const int DoorLock = 87; // PF7
    public const int Valve = 88; // PF8
    public const int Heater = 89; // PF9
    public const int Pump = 24; // PB8
    public const int Motor = 8; // PA8, channel 1 of TIM1

    /// <summary>PE3: low while the heater's relay is closed.</summary>
    public const int HeaterContact = 67;

    /// <summary>PF13 is low, and PF14 high, while the door is shut. A cut cable leaves both high.</summary>
    public const int DoorSwitch = 93;
    public const int SecondDoorSwitch = 94;

    /// <summary>PF15: a square wave that changes at each zero crossing of the mains.</summary>
    public const int Mains = 95;

    /// <summary>PF12: pulses while the drum turns.</summary>
    public const int Tachometer = 92;

    /// <summary>PA3: 0.5 V when the drum is empty, and more as it fills.</summary>
    public const int Level = 3;

    /// <summary>PC0: 0.5 V at 0 °C, and 10 mV more for each degree.</summary>
    public const int Temperature = 32;
}
