using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.Campaign;

/// <summary>Each implemented bit of each register, stuck at 0 and at 1.</summary>
internal static class RegisterFaults
{
    /// <summary>The stuck bits that get no trial, and why.</summary>
    public static readonly (string Bits, string Reason)[] Untestable =
    [
        ("MSP and PSP, bits 1:0", "A Cortex-M4 has no flip-flop there: the bits always read as zero."),
        ("CONTROL.nPRIV stuck at 0", "Only an exception could undo a test that set it. nanoCLR runs privileged and never sets it, so the fault changes nothing."),
    ];

    public static IEnumerable<CoreRegister> Registers => Enum.GetValues<CoreRegister>().Where(register => RegisterStuckBit.ImplementedBits(register) != 0 && register is not (Pc or Primask or Basepri or Faultmask));

    public static IEnumerable<FaultKind> Kinds(Dice dice) => Registers.GroupBy(GroupOf).Select(group =>
    {
        // What a fault does to running code depends on where it strikes, so the full campaign tries several moments.
        FaultSpec[] faults = dice.Shuffle(group.SelectMany(FaultsOf));
        int moments = group.Contains(S0) ? 1 : 5;
        return new FaultKind(FaultClass.Registers, group.Key, faults.Length, moments * faults.Length, Enumerable.Repeat(faults, moments).SelectMany(round => round));
    });

    private static string GroupOf(CoreRegister register) => register switch
    {
        <= Lr => "R0 to R12 and LR",
        Msp or Psp or Control => "MSP, PSP and CONTROL",
        Apsr => "APSR",
        _ => "S0 to S31 and FPSCR",
    };

    private static IEnumerable<FaultSpec> FaultsOf(CoreRegister register) =>
        from bit in Enumerable.Range(0, 32)
        where ((RegisterStuckBit.ImplementedBits(register) >> bit) & 1) != 0
        from level in (bool[])[false, true]
        where (register, bit, level) != (Control, 0, false)
        select new RegisterStuckBit(register, bit, level);
}
