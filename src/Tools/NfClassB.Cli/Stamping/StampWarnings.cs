using NfClassB.Images;

namespace NfClassB.Cli.Stamping;

/// <summary>What a user must know about a stamp that succeeded.</summary>
internal static class StampWarnings
{
    public static IEnumerable<string> For(IReadOnlyList<ImageFile> files, StampResult result, FlashLayout layout, ImageFormat format)
    {
        foreach (ImageFile file in files.Where(file => file.Format == ImageFormat.Bin))
        {
            if (ResetHandler(file.Image) is uint handler && layout.Flash.Contains(handler) && !result.Image.Within(new(handler, handler)).Any())
            {
                yield return $"{file.Path} is placed at 0x{file.Image.Segments[0].Address:X8}, but its reset vector points to 0x{handler:X8}, which is empty. "
                    + $"If it is linked for another address, write {file.Path}@ADDRESS.";
            }
        }

        foreach (AddressRange range in result.Unstamped)
        {
            yield return layout.AreaOf(range.Start) is FlashArea area
                ? $"{range} is in the reserved area '{area.Region.Name}'. It is in the output, but has no CRC. If it is program, use --flash or another board."
                : format == ImageFormat.Bin
                ? $"{range} is outside flash, so it is left out of the BIN. To keep it, write .hex, .srec or .elf."
                : $"{range} is outside flash. It is in the output, but has no CRC.";
        }

        foreach (AddressRange slots in result.RemovedSlots)
        {
            yield return $"The old slots at {slots} are erased, because their sections hold no data now.";
        }

        if (format == ImageFormat.Bin && (result.Binaries[0].Start != layout.Flash.Start || layout.Reserved.Any()))
        {
            yield return $"A BIN has no holes: program it at 0x{layout.Flash.Start:X8}, and it erases all other flash, bootloader or reserved area included. A .hex does not.";
        }

        if (format == ImageFormat.Elf && files.Count(file => file.Elf is not null) > 1)
        {
            yield return "The output has no symbols, because more than one input is an ELF file.";
        }
    }

    /// <summary>Where the second word points, if it looks like a vector table's Thumb address.</summary>
    private static uint? ResetHandler(MemoryImage image) =>
        image.Segments is [{ Data.Length: >= 8 } first, ..] && BitConverter.ToUInt32(first.Data, 4) is uint vector && vector % 2 == 1 ? vector - 1 : null;
}
