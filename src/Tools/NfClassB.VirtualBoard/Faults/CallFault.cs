using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>A native function no longer runs when it is called.</summary>
/// <param name="Name">The function, without its <c>nfcb_</c>.</param>
/// <param name="Result">What each call returns. With null it is what a skipped branch leaves in R0: the first argument.</param>
public sealed record CallFault(string Name, uint? Result) : HostedFault
{
    public const string Prefix = "nfcb_";

    protected override string Text => Result is uint result ? $"call:{Name}:returns:0x{result:X8}" : $"call:{Name}:skip";

    internal static CallFault From(FaultFields fields) => new(fields[1], fields.Count == 3 ? null : fields.Hex(3));

    protected override string? Problem(IHostedApplication target) =>
        target.Kernels.Symbols.GetValueOrDefault(Prefix + Name).IsFunction ? null : $"The kernels have no function {Prefix}{Name}.";

    protected override IDisposable Strike(Stm32F4 board, IHostedApplication target)
    {
        uint entry = target.Kernels.Symbol(Prefix + Name).Address;
        CoreRegisters registers = board.Core.Registers;
        board.Core.HostedCallStarting += ReturnAtOnce;
        return new Undo(() => board.Core.HostedCallStarting -= ReturnAtOnce);

        void ReturnAtOnce()
        {
            if (registers[Pc] == entry)
            {
                (registers[R0], registers[Pc]) = (Result ?? registers[R0], registers[Lr]);
            }
        }
    }
}
