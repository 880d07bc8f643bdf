using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>A group of faults within a class, and how many of them a campaign takes.</summary>
/// <param name="Class">The class.</param>
/// <param name="Name">The group.</param>
/// <param name="Usual">The count in the default campaign.</param>
/// <param name="Full">The count with <c>--full</c>.</param>
/// <param name="Faults">In random order. There may be no end to them, or fewer than the count.</param>
internal sealed record FaultKind(FaultClass Class, string Name, int Usual, int Full, IEnumerable<FaultSpec> Faults)
{
    /// <summary>A count that takes every fault of a finite list.</summary>
    public const int Every = 1_000_000;

    /// <summary>Every one of them is there at power-on.</summary>
    public bool AtPowerOn { get; init; }

    /// <summary>A kind that takes every fault of a list once and, with <c>--full</c>, at several moments.</summary>
    public static FaultKind AtMoments(FaultClass faultClass, string name, FaultSpec[] faults, int moments) =>
        new(faultClass, name, faults.Length, moments * faults.Length, Enumerable.Repeat(faults, moments).SelectMany(round => round));
}
