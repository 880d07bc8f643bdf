namespace NfClassB.ChipTests;

/// <summary>What the tests need from nanoCLR, and from the class libraries that a hosted build does not have.</summary>
public interface IRuntime
{
    Board Board { get; }

    /// <summary>A time that runs on through standby and resets.</summary>
    uint Milliseconds { get; }

    void Print(string line);

    void Sleep(int milliseconds);

    /// <summary>Standby begins now, or during the next <see cref="Sleep"/>.</summary>
    void EnterStandby();

    /// <summary>Converts VREFINT with the runtime's own driver for ADC1.</summary>
    int ReadReference();
}
