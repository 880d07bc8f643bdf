namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>What an I2C master finds at an address.</summary>
internal interface II2cTarget
{
    /// <summary>While it is not, the master finds nothing there.</summary>
    bool IsPluggedIn { get; set; }

    /// <summary>It has been addressed, after a start or a repeated start. Returns whether it acknowledges.</summary>
    bool Begin();

    void Write(byte value);

    byte Read();

    void Stop();
}
