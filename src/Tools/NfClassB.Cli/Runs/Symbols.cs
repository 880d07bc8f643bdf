using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Cli.Runs;

/// <summary>Shows the addresses in a run's failures and remarks by the symbols of the firmware's ELF files.</summary>
internal sealed partial class Symbols
{
    private readonly SymbolMap _map;

    private Symbols(IEnumerable<ElfFile> files) => _map = new(files.SelectMany(Read));

    public static Symbols None { get; } = new([]);

    public static Option<string[]> Option() => new("--elf")
    {
        Description = "Show addresses by the symbols of this ELF file, which is not loaded. It may repeat.",
        HelpName = "FILE",
    };

    public static Symbols Load(IEnumerable<string> paths) => new(paths.Select(ElfFile.Load));

    /// <summary>From the inputs that are ELF files, and from those others whose bytes are the image's.</summary>
    public static Symbols Of(IReadOnlyList<ImageFile> inputs, MemoryImage image, FlashLayout layout, IEnumerable<string> others)
    {
        List<ElfFile> files = [.. inputs.Select(input => input.Elf).OfType<ElfFile>()];
        foreach (string path in others)
        {
            var elf = ElfFile.Load(path);
            if (elf.Image.Within(new(layout.Flash.Start, layout.Table.Start - 1)).All(part => IsIn(image, elf, part)))
            {
                files.Add(elf);
            }
            else
            {
                InputWarnings.Report($"{path}: its bytes are not those of the image, so its symbols are not used. Give that build's file.");
            }
        }

        return new(files);
    }

    /// <summary>The function in which the core was, by a failure's message.</summary>
    public string? AtPc(FirmwareFailure? failure) =>
        failure is null ? null
        : failure.IsReport ? (ReasonOf(failure) == FaultReason.HardFault ? AtAddress(failure) : null)
        : Named(failure.Message, "PC");

    /// <summary>What is at the address that NfClassB has reported, or that the bus has refused.</summary>
    public string? AtAddress(FirmwareFailure? failure) =>
        failure is null ? null
        : failure.IsReport ? (HasPlace(failure) ? NameOf(failure.Details.GetValueOrDefault("address")) : null)
        : Named(failure.Message, "address");

    public string? At(uint address) => _map.NameOf(address);

    /// <summary>Puts its symbol after each PC and address in one of our own messages.</summary>
    public string Into(string message) =>
        Place().Replace(message, place => place.Value + InBrackets(NameOf(place.Groups["hex"].Value)));

    /// <summary>Puts its symbol after a report's address, wherever a text gives that.</summary>
    public string Into(string text, FirmwareFailure report) =>
        AtAddress(report) is string name
            ? text.Replace(report.Details["address"], report.Details["address"] + InBrackets(name), StringComparison.Ordinal)
            : text;

    private static IEnumerable<(string, ElfSymbol)> Read(ElfFile file)
    {
        try
        {
            return file.AllSymbols();
        }
        catch (InputException problem)
        {
            // The code in it may be whole.
            InputWarnings.Report($"{problem.Message} Its symbols are not used.");
            return [];
        }
    }

    private static bool IsIn(MemoryImage image, ElfFile elf, AddressRange part) => image.Read(part).SequenceEqual(elf.Image.Read(part));

    private static FaultReason? ReasonOf(FirmwareFailure report) => (FaultReason?)new Verdict(report, report).ReasonCode;

    // Other reasons put a small number there, such as a pin's, and firmware that is linked for address 0 has symbols for those too.
    private static bool HasPlace(FirmwareFailure report) =>
        Number.TryParse(report.Details.GetValueOrDefault("address", ""), out uint address)
        && (address > ushort.MaxValue || ReasonOf(report) == FaultReason.HardFault);

    // A name must neither steer the terminal nor turn the text around it.
    private static string InBrackets(string? name) => name is null ? ""
        : $" ({string.Concat(name.Select(c => IsInvisible(c) ? (c > 0xFF ? $"\\u{(int)c:X4}" : $"\\x{(int)c:X2}") : c.ToString()))})";

    private static bool IsInvisible(char c) => char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    [GeneratedRegex(@"\b(?<kind>PC|address) (?<hex>0x[0-9A-F]{8})\b")]
    private static partial Regex Place();

    private string? Named(string message, string kind) =>
        NameOf(Place().Matches(message).FirstOrDefault(place => place.Groups["kind"].Value == kind)?.Groups["hex"].Value);

    private string? NameOf(string? hex) => hex is not null && Number.TryParse(hex, out uint address) ? At(address) : null;
}
