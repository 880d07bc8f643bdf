namespace NfClassB.Testing;

/// <summary>Something in the world that a model moves and a sensor measures, in that sensor's unit.</summary>
internal interface IQuantity
{
    /// <summary>The true value, whatever is wrong with the sensor.</summary>
    double Value { get; }

    /// <summary>Whether anything has given it a value.</summary>
    bool IsSet { get; }

    void Follow(double value);
}
