using System;
using System.Collections;
using NfClassB.Interop;
using NfClassB.Memory;

namespace NfClassB.Ram;

/// <summary>Lists a board's RAM, less the backup buffer, the Ethernet buffers and what the caller leaves out.</summary>
internal static class RamSurvey
{
    private const uint WindowMask = RamTest.WindowSize - 1;

    public static MemSubset FindTestable(Board board, MemoryRange[] excluded)
    {
        var holes = new ArrayList { new MemoryRange(Native.Query(Abi.QueryBackupBuffer), RamTest.WindowSize) };
        foreach (MemoryRange range in excluded ?? throw new ArgumentNullException(nameof(excluded)))
        {
            holes.Add(range ?? throw new ArgumentNullException(nameof(excluded)));
        }

        EthernetBuffers.AddTo(holes, board);

        var subsets = new SubsetList();
        foreach (MemoryRange ram in board.Ram)
        {
            for (uint start = ram.Start; start <= ram.End;)
            {
                // The hole that comes first from here, widened to whole windows.
                uint limit = ram.End + 1;
                uint resume = limit;
                foreach (MemoryRange hole in holes)
                {
                    if (hole.End >= start && (hole.Start & ~WindowMask) < limit)
                    {
                        limit = hole.Start & ~WindowMask;
                        resume = hole.End < ram.End ? (hole.End | WindowMask) + 1 : ram.End + 1;
                    }
                }

                if (limit > start)
                {
                    subsets.Add(start, limit);
                }

                start = resume;
            }
        }

        return subsets.First;
    }
}
