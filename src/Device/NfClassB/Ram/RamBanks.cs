using System.Collections;

namespace NfClassB.Ram;

/// <summary>
/// The memories that have address lines of their own. What a board calls SRAM is up to three, SRAM1 to SRAM3, which lie
/// end to end (RM0090, 2.3.1; RM0386 for the F469, RM0390 for the F446 and RM0430 for the F413).
/// </summary>
internal static class RamBanks
{
    public const uint Sram = 0x20000000;
    public const uint Ccm = 0x10000000;

    // An address within this of one of the two is taken to be the chip's own RAM.
    private const uint InternalMask = 0xFFF00000;

    /// <summary><see cref="Sram"/>, <see cref="Ccm"/>, or 0 for other RAM, such as SDRAM.</summary>
    public static uint BaseOf(MemoryRange ram) => (ram.First & InternalMask) is Sram or Ccm ? ram.First & InternalMask : 0;

    /// <summary>Each bank, and all SRAM as one more, whose upper lines choose among the banks.</summary>
    public static MemoryRange[] Of(Board board)
    {
        var banks = new ArrayList();
        uint sramEnd = Sram, ccmEnd = Ccm;
        foreach (MemoryRange ram in board.Ram)
        {
            uint end = ram.First + ram.Bytes;
            switch (BaseOf(ram))
            {
                case Sram:
                    sramEnd = end > sramEnd ? end : sramEnd;
                    break;
                case Ccm:
                    ccmEnd = end > ccmEnd ? end : ccmEnd;
                    break;
                default:
                    banks.Add(ram);
                    break;
            }
        }

        uint start = Sram;
        foreach (uint edge in EdgesOf(board.DeviceId))
        {
            if (edge < sramEnd)
            {
                Add(banks, start, edge);
                start = edge;
            }
        }

        if (start != Sram)
        {
            Add(banks, start, sramEnd);
        }

        Add(banks, Sram, sramEnd);
        Add(banks, Ccm, ccmEnd);
        return (MemoryRange[])banks.ToArray(typeof(MemoryRange));
    }

    /// <summary>Where SRAM2 and SRAM3 start.</summary>
    private static uint[] EdgesOf(uint deviceId) => deviceId switch
    {
        0x411 or 0x413 or 0x421 => new uint[] { 0x2001C000 }, // F405 to F417, F446
        0x419 => new uint[] { 0x2001C000, 0x20020000 }, // F427 to F439
        0x434 => new uint[] { 0x20028000, 0x20030000 }, // F469, F479
        0x463 => new uint[] { 0x20040000 }, // F413, F423
        _ => new uint[0],
    };

    private static void Add(ArrayList banks, uint start, uint end)
    {
        if (end != start)
        {
            banks.Add(new MemoryRange(start, end - start));
        }
    }
}
