using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>What nanoCLR does with the independent watchdog: it starts it at 10 s, and feeds it whatever managed code does.</summary>
internal static class StockWatchdog
{
    private const uint IwdgKr = 0x40003000, IwdgPr = 0x40003004, IwdgRlr = 0x40003008, IwdgSr = 0x4000300C;
    private const uint StartKey = 0xCCCC, UnlockKey = 0x5555, ReloadKey = 0xAAAA, DivideBy128 = 5, TenSeconds = 2499;

    public static void Start(Stm32F4 chip)
    {
        chip.Write32(IwdgKr, StartKey);
        chip.Write32(IwdgKr, UnlockKey);
        chip.Write32(IwdgPr, DivideBy128);
        chip.Write32(IwdgRlr, TenSeconds);
        while (chip.Read32(IwdgSr) != 0 && chip.Rcc.LsiHz > 0)
        {
            chip.Advance(TimeSpan.FromMicroseconds(100));
        }

        Feed(chip);
    }

    public static void Feed(Stm32F4 chip) => chip.Write32(IwdgKr, ReloadKey);
}
