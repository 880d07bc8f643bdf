using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>Aligned RAM words, as they are underneath a fault.</summary>
public interface IRamCells
{
    uint this[uint address] { get; set; }
}

/// <summary>
/// Stands between the bus and some RAM words, for the core, DMA and the host alike. A narrow store arrives as a read and a
/// write of its whole word.
/// </summary>
public interface IRamFault
{
    /// <summary>The whole words whose accesses come here. The fault may read and change any other cell too.</summary>
    IEnumerable<MemoryRegion> Watched { get; }

    uint Read(IRamCells cells, uint address) => cells[address];

    void Write(IRamCells cells, uint address, uint value) => cells[address] = value;
}
