using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>A fault of the appliance outside its chip. It has no form for <c>--fault</c>, and lasts to the end of its trial.</summary>
/// <param name="Part">What breaks, such as <c>sensor (PA3)</c>.</param>
/// <param name="Mode">How it breaks.</param>
/// <param name="Break">Does that on a bench.</param>
internal sealed record WorldFault(FaultClass Class, string Part, string Mode, Action<TestBench> Break) : FaultSpec
{
    /// <summary>The load that it keeps on whatever the chip does, so that only a second switch can help. Null if there is none.</summary>
    public LoadPin? Forces { get; init; }

    protected override string Text => $"{Part}: {Mode}";

    public override IDisposable Strike(Stm32F4 board) => throw new NotSupportedException($"The fault '{this}' needs a bench.");
}
