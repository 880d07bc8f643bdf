using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>
/// One bit of a core register, forced between instructions. In a hosted call the caller is not on the core, so a general
/// register, LR or stack pointer arrives intact, and the fault takes hold when the kernel first changes it.
/// </summary>
public sealed record RegisterStuckBit(CoreRegister Register, int Bit, bool Level) : FaultSpec
{
    protected override string Text => $"reg:{NameOf(Register)}:{Bit}:stuck{(Level ? 1 : 0)}";

    /// <summary>The bits that have a flip-flop on a Cortex-M4F. Zero for a register that takes no fault.</summary>
    public static uint ImplementedBits(CoreRegister register) => register switch
    {
        <= R12 or Lr or >= S0 => uint.MaxValue,
        Msp or Psp => ~3u,
        Apsr => CoreRegisters.ApsrBits,
        Control => 0x7,
        Fpscr => 0xF7C0009F,
        _ => 0,
    };

    public override IDisposable Strike(Stm32F4 board)
    {
        CoreRegisters registers = board.Core.Registers;
        uint? fromCaller = null;
        board.Core.BetweenInstructions += Force;
        board.Core.HostedCallStarting += Spare;
        return new Undo(() =>
        {
            board.Core.BetweenInstructions -= Force;
            board.Core.HostedCallStarting -= Spare;
        });

        void Spare() => fromCaller = Register <= Psp ? registers[Register] : null;

        void Force()
        {
            uint value = registers[Register], forced = Level ? value | (1u << Bit) : value & ~(1u << Bit);
            fromCaller = value == fromCaller ? fromCaller : null;
            if (fromCaller is null && forced != value)
            {
                registers[Register] = forced;
            }
        }
    }

    internal static RegisterStuckBit From(FaultFields fields)
    {
        CoreRegister[] named = [.. Enum.GetValues<CoreRegister>().Where(register => ImplementedBits(register) != 0 && NameOf(register) == fields[1])];
        if (named is not [CoreRegister register])
        {
            throw fields.Error($"'{fields[1]}' is not a register. Use r0 to r12, lr, msp, psp, apsr, control, s0 to s31 or fpscr.");
        }

        int bit = fields.Bit(2);
        return ((ImplementedBits(register) >> bit) & 1) != 0
            ? new(register, bit, fields.Level(3))
            : throw fields.Error($"A Cortex-M4 has no bit {bit} in {fields[1]}. Its bits are those of 0x{ImplementedBits(register):X8}.");
    }

    private static string NameOf(CoreRegister register) => register.ToString().ToLowerInvariant();
}
