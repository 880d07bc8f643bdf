using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;
using static System.FormattableString;

namespace NfClassB.Testing;

/// <summary>Names the causes that firmware cannot report, because they leave it waiting, halted or on a wrong clock.</summary>
internal static class ChipDiagnosis
{
    // A wait reads at least this often, even if it sleeps between reads. A value that is sampled now and then does not.
    private const int FewestPolls = 20;
    private static readonly TimeSpan SlowestPoll = TimeSpan.FromMilliseconds(25);

    /// <summary>Null unless the firmware is polling a register that is not modelled.</summary>
    public static string? Polling(Stm32F4 board) => board.UnmodelledAccesses
        .Where(access => access.Reads >= FewestPolls
            && board.Now - access.LastRead <= SlowestPoll
            && (access.LastRead - access.Time) / access.Reads <= SlowestPoll)
        .MaxBy(access => access.Reads) is UnmodelledAccess polled
        ? $"The firmware is polling {polled.Peripheral} at 0x{polled.Address:X8}, near PC 0x{polled.LastReadPc:X8}. {VainWait.NotModelled}"
        : null;

    /// <summary>Adds to the message of a halt or a reset what the firmware had failed to get from the board just before.</summary>
    /// <param name="since">The earliest time that counts as just before.</param>
    public static (FailureCause Cause, string Message) WithReason(Stm32F4 board, FailureCause cause, string message, TimeSpan since)
    {
        if (VainWait.AllOn(board).FirstOrDefault() is VainWait wait && wait.Polls.Last >= since)
        {
            return (wait.IsForCrystal ? cause : FailureCause.StuckOnUnmodelled, $"{message} {wait.AsReason}");
        }

        return board.UnmodelledAccesses.Where(access => access.LastRead >= since).MaxBy(access => access.LastRead) is UnmodelledAccess read
            ? (cause, $"{message} It had just read {read.Peripheral} at 0x{read.Address:X8}, which is not modelled and always reads zero.")
            : (cause, message);
    }

    /// <summary>Null unless the firmware has started the PLL outside its ranges.</summary>
    public static RunWarning? Pll(Stm32F4 board)
    {
        if (board.Rcc.PllMisfit is not PllMisfit misfit)
        {
            return null;
        }

        string source = Invariant($"the {misfit.SourceHz / 1e6} MHz of {(misfit.FromHse ? "HSE, the main crystal" : "HSI")}");
        string advice = misfit.FromHse ? " If the board has another crystal, give it as hseHz in the board file." : "";
        return new(misfit.Time, $"The PLL does not suit {source}: {misfit.Breach}. The times of this run may be wrong.{advice}");
    }

    public static string DmaToCcm(DmaError error) =>
        $"{error}: only the core can. Put the buffer in SRAM. "
        + "nanoCLR's serial and SPI drivers take theirs from the C heap and the stack, so use a firmware with HEAP_RAM in SRAM.";
}
