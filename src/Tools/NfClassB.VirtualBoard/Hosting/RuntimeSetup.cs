using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>Does to a freshly reset chip what nanoCLR does before managed code runs: clock tree, GPIO clocks and FPU.</summary>
internal static class RuntimeSetup
{
    private const uint RccCr = 0x40023800, RccPllcfgr = 0x40023804, RccCfgr = 0x40023808, RccAhb1enr = 0x40023830, ScbCpacr = 0xE000ED88;
    private const uint PllOn = 1 << 24, SelectPll = 2, AllGpioPorts = 0x7FF, FpuFullAccess = 0xF << 20, MHz = 1_000_000;

    /// <summary>The start and end of the board's SRAM and the end of its CCM, widened to the power-on test's steps.</summary>
    public static uint[] PowerOnArguments(BoardDescription board)
    {
        const uint Sram = 0x20000000, Ccm = 0x10000000, StepMask = 127;
        IEnumerable<MemoryRegion> Within(uint memory) => board.Ram.Where(ram => ram.Start >> 20 == memory >> 20);
        uint EndOf(uint memory) => Within(memory).Select(ram => (ram.End | StepMask) + 1).Append(memory).Max();
        return [Within(Sram).Select(ram => ram.Start & ~StepMask).Append(EndOf(Sram)).Min(), EndOf(Sram), EndOf(Ccm)];
    }

    public static void Apply(Stm32F4 board)
    {
        // HSI / 16 gives the PLL 1 MHz, and its output is halved. APB1 takes at most 50 MHz and APB2 100 MHz.
        uint hz = board.Description.SystemClockHz;
        (uint ppre1, uint ppre2) = hz > 100 * MHz ? (5u, 4u) : (4u, 0u);
        board.Write32(RccPllcfgr, (7 << 24) | (Math.Clamp(2 * (hz / MHz), 2, 511) << 6) | 16);
        board.Write32(RccCr, board.Read32(RccCr) | PllOn);
        board.Write32(RccCfgr, (ppre2 << 13) | (ppre1 << 10) | SelectPll);
        board.Write32(RccAhb1enr, board.Read32(RccAhb1enr) | AllGpioPorts);
        board.Write32(ScbCpacr, FpuFullAccess);
        board.Rcc.SkipStartUps();
    }
}
