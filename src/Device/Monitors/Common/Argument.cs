using System;

namespace NfClassB.Monitors;

/// <summary>Checks of arguments, for setting up only: nanoCLR allocates each time that it loads a string, such as a name.</summary>
internal static class Argument
{
    /// <summary>Ten minutes. The sum of three such times, in microseconds, still fits an int.</summary>
    public const int MaxMilliseconds = 600000;

    public static uint InRange(int value, int min, int max, string name) => value >= min && value <= max
        ? (uint)value
        : throw new ArgumentOutOfRangeException(name, name + " must be from " + min.ToString() + " to " + max.ToString());

    public static uint Microseconds(int milliseconds, int min, string name) => InRange(milliseconds, min, MaxMilliseconds, name) * 1000;
}
