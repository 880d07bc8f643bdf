using System.Collections;
using NfClassB.Interop;

namespace NfClassB.Ram;

/// <summary>
/// Finds the Ethernet DMA's descriptors and buffers by following its two chains (RM0090, 33.6.7 and 33.6.8). A list
/// that is not a closed chain adds nothing, and then the kernel leaves out all of SRAM while Ethernet runs.
/// </summary>
internal static class EthernetBuffers
{
    private const uint EthMacEn = 1 << 25;
    private const uint EthDmaRdlar = 0x4002900C;
    private const uint EthDmaTdlar = 0x40029010;

    private const uint Tdes0Chained = 1 << 20;
    private const uint Rdes1Chained = 1 << 14;
    private const uint Rdes1BufferSize = 0x1FFF;
    private const uint EnhancedDescriptorSize = 32;

    // A transmit descriptor holds the length of its last frame, not of its buffer.
    private const uint LongestFrame = 1524;
    private const int MostDescriptors = 64;

    public static void AddTo(ArrayList holes, Board board)
    {
        if ((Native.Read(Registers.RccAhb1Enr) & EthMacEn) != 0)
        {
            AddChain(holes, board, Native.Read(EthDmaRdlar), true);
            AddChain(holes, board, Native.Read(EthDmaTdlar), false);
        }
    }

    private static void AddChain(ArrayList holes, Board board, uint first, bool receive)
    {
        var found = new ArrayList();
        uint descriptor = first;
        for (int i = 0; i < MostDescriptors && descriptor % 4 == 0 && IsInRam(board, descriptor); i++)
        {
            uint des1 = Native.Read(descriptor + 4);
            uint buffer = Native.Read(descriptor + 8);
            uint size = receive ? des1 & Rdes1BufferSize : LongestFrame;
            if ((receive ? des1 & Rdes1Chained : Native.Read(descriptor) & Tdes0Chained) == 0 || size == 0 || !IsInRam(board, buffer))
            {
                return;
            }

            found.Add(new MemoryRange(descriptor, EnhancedDescriptorSize));
            found.Add(new MemoryRange(buffer, size));
            descriptor = Native.Read(descriptor + 12);
            if (descriptor == first)
            {
                foreach (MemoryRange range in found)
                {
                    holes.Add(range);
                }

                return;
            }
        }
    }

    private static bool IsInRam(Board board, uint address)
    {
        foreach (MemoryRange ram in board.Ram)
        {
            if (address >= ram.Start && address <= ram.End - 15)
            {
                return true;
            }
        }

        return false;
    }
}
