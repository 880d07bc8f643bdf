namespace NfClassB.VirtualBoard;

/// <summary>The first use of something that the chip does and the board does not, in a part that is otherwise modelled.</summary>
/// <param name="Peripheral">Whose it is, such as <c>TIM3</c>.</param>
/// <param name="Feature">What it is, such as <c>counting down</c>.</param>
/// <param name="Pc">The start of the straight run of code that used it.</param>
public sealed record UnmodelledFeature(string Peripheral, string Feature, uint Pc, TimeSpan Time)
{
    public override string ToString() => $"{Feature} ({Peripheral}), which the firmware uses near PC 0x{Pc:X8}";
}
