using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace NfClassB.Images;

/// <summary>Reads and checks board files.</summary>
public static partial class BoardFile
{
    public const string DefaultName = "NUCLEO-F429ZI";
    public const uint FormatVersion = 1;

    private const string ResourcePrefix = "boards/";
    private const uint RamAlignment = 32;
    private const int MaxItems = 64;

    private static readonly AddressRange BackupSram = new(0x40024000, 0x40024FFF);

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(BoardFile).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Select(name => name[ResourcePrefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The built-in board's name as it is spelled, or null if there is none of that name.</summary>
    public static string? FindBuiltIn(string name) =>
        BuiltInNames.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Loads a built-in board by name, or a board file by path.</summary>
    public static BoardDescription Load(string nameOrPath = DefaultName)
    {
        using var guesses = new InputWarnings();
        string json = TextFile.Decode(nameOrPath, Content(nameOrPath)).ReplaceLineEndings("\n");
        try
        {
            using var document = JsonDocument.Parse(json, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return Describe(new(nameOrPath, "", document.RootElement));
        }
        catch (JsonException problem)
        {
            throw new InputException(
                $"{nameOrPath}, line {problem.LineNumber + 1}: this is not valid JSON. "
                    + $"{Cause(problem, json, isGuessed: guesses.Heard.Count > 0)}",
                problem);
        }
        catch (InvalidOperationException problem)
        {
            throw new InputException($"{nameOrPath}: a string is not valid Unicode. {problem.Message}", problem);
        }
    }

    /// <summary>The parser names the character that it stumbled on. For the usual slips, this names the slip.</summary>
    /// <param name="isGuessed">The file is not Unicode, and so may be in another code page than it was read in.</param>
    private static string Cause(JsonException problem, string json, bool isGuessed)
    {
        string line = json.Split('\n').ElementAtOrDefault((int)(problem.LineNumber ?? 0)) ?? "";
        if (UnquotedNumber().Match(line) is { Success: true } number)
        {
            return $"A number with 0x or a unit goes in quotes: \"{number.Value}\".";
        }

        return line.StartsWith("```", StringComparison.Ordinal) ? "Remove the ``` lines, which are Markdown's."
            : isGuessed && TwoByteCharacter().IsMatch(line)
                ? "It seems to be in a two-byte code page, such as Shift-JIS. Save the file as UTF-8."
            : line.AsSpan().ContainsAny("\u201C\u201D\u201E") ? "It has typographic quotes. Use plain ones: \"."
            : line.Contains('\u00A0') ? "It has a no-break space. Use a plain one."
            : problem.Message.Split(" LineNumber")[0];
    }

    private static byte[] Content(string nameOrPath)
    {
        if (FindBuiltIn(nameOrPath) is not string name)
        {
            return Path.Exists(nameOrPath)
                ? InputFile.Read(nameOrPath)
                : throw new InputException(
                    $"'{nameOrPath}' is neither a board file nor a built-in board. "
                        + $"The built-in boards are {string.Join(", ", BuiltInNames)}.");
        }

        using Stream resource = typeof(BoardFile).Assembly.GetManifestResourceStream(ResourcePrefix + name)!;
        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    private static BoardDescription Describe(JsonField root)
    {
        // The version comes first, because a newer file may have keys that are unknown here.
        if (root["formatVersion"].Number(least: 1) is > FormatVersion and uint version)
        {
            throw root["formatVersion"].Error($"is {version}, and this nfclassb reads version {FormatVersion}. Install a newer nfclassb");
        }

        root.WithKeys(
            "formatVersion", "name", "deviceId", "systemClockHz", "hseHz", "lseHz", "flash", "flashAreas", "faultStore", "ram", "leds",
            "button", "debugUart");
        MemoryRegion flash = Flash(root["flash"].WithKeys("start", "size"));
        List<Pin> pins = Pins([.. root["leds"].Items(1, MaxItems), root["button"]]);
        ILookup<bool, MemoryRegion> isBackup = Ram(root["ram"], flash)
            .ToLookup(region => BackupSram.Contains(region.Start) && BackupSram.Contains(region.End));
        foreach (MemoryRegion backup in isBackup[true])
        {
            InputWarnings.Report(
                $"{root.File}: {backup.Name}, {backup.Range}, is backup SRAM, and is left out of the RAM test: "
                + "its clock is off and it is write-protected after reset, "
                + "and a power failure during the test would destroy what it is there to keep. Give its content a checksum of your own.");
        }

        var board = new BoardDescription(
            root["name"].Text(),
            root["deviceId"].Number(most: 0xFFF),
            root["systemClockHz"].Hertz(1_000_000, 180_000_000),
            root["lseHz"].Hertz(0, 1_000_000),
            flash,
            FlashAreas(root["flashAreas"], new(flash.Start, flash.Size)),
            isBackup[false].Any() ? [.. isBackup[false]] : throw root["ram"].Error("has only backup SRAM. Add the main SRAM"),
            pins[..^1],
            pins[^1],
            Uart(root["debugUart"]))
        {
            HseHz = root.Has("hseHz") ? Hse(root["hseHz"]) : null,
            BackupRam = [.. isBackup[true]],
        };
        return root.Has("faultStore") ? board with { FaultStore = FaultStore(root["faultStore"].WithKeys("start", "size"), board) } : board;
    }

    /// <summary>A crystal has 4 to 26 MHz, and a clock from outside 1 to 50. A smaller number was meant as MHz or kHz.</summary>
    private static uint Hse(JsonField field) => field.Hertz(0, uint.MaxValue) is (0 or (>= 1_000_000 and <= 50_000_000)) and uint hz
        ? hz
        : throw field.Expected("from 1 to 50 MHz, such as 25000000 or \"25 MHz\", or 0 if none is fitted");

    /// <summary>The device erases each half, so each must be one whole sector that holds nothing else.</summary>
    private static MemoryRegion FaultStore(JsonField field, BoardDescription board)
    {
        var store = new MemoryRegion("fault store", field["start"].Number(), field["size"].Size());
        (uint offset, uint half) = (store.Start - board.Flash.Start, store.Size / 2);
        bool IsSector(uint at) => at % half == 0 && SectorSizeAt(at) == half;
        bool IsInTheWay(FlashArea area) =>
            area.Region.Range.Overlaps(store.Range)
            && (area.Kind != FlashAreaKind.Deployment || store.Start <= area.Region.Start || store.End > area.Region.End);

        string? problem =
            !board.Flash.Contains(store.Start) || store.Size > board.Flash.Size - offset ? $"is not inside flash, {board.Flash.Range}"
            : store.Size % FlashLayout.SectionSize != 0 || !IsSector(offset) || !IsSector(offset + half)
                ? "is not two whole sectors of one size. Each MiB of flash has four sectors of 16K, one of 64K, and then sectors of 128K"
            : store.Range.Overlaps(new FlashLayout(board).Table) ? "includes the sector of the CRC table. Take the two sectors below it"
            : board.FlashAreas.FirstOrDefault(IsInTheWay) is FlashArea area
                ? $"overlaps {area.Region.Name}, {area.Region.Range}. Put it in no area, or inside the deployment area after the assemblies"
            : null;
        return problem is null ? store : throw field.Error($"({store.Range}) {problem}");
    }

    private static uint SectorSizeAt(uint offset) => (offset % 0x100000) switch
    {
        < 0x10000 => 0x4000,
        < 0x20000 => 0x10000,
        _ => 0x20000,
    };

    private static MemoryRegion Flash(JsonField field)
    {
        var flash = new MemoryRegion("flash", field["start"].Number(), field["size"].Size());
        return FlashLayout.Problem(flash.Start, flash.Size) is string problem ? throw field.Error($"is not possible: {problem}") : flash;
    }

    private static List<FlashArea> FlashAreas(JsonField list, FlashLayout layout)
    {
        List<FlashArea> areas = [];
        foreach (JsonField field in list.Items(1, MaxItems))
        {
            MemoryRegion region = Region(
                field.WithKeys("name", "kind", "start", "size"), FlashLayout.SectionSize, areas.Select(area => area.Region));
            FlashAreaKind kind = field["kind"].Text().ToLowerInvariant() switch
            {
                "code" => FlashAreaKind.Code,
                "reserved" => FlashAreaKind.Reserved,
                "deployment" => FlashAreaKind.Deployment,
                _ => throw field["kind"].Expected("code, reserved or deployment"),
            };
            string? problem =
                !layout.Flash.Contains(region.Start) || !layout.Flash.Contains(region.End) ? $"is not inside flash, {layout.Flash}"
                : kind == FlashAreaKind.Reserved && region.Range.Overlaps(layout.Table)
                    ? $"is reserved and overlaps the CRC table, {layout.Table}"
                : kind == FlashAreaKind.Deployment && areas.Any(area => area.Kind == kind) ? "is a second deployment area"
                : null;
            areas.Add(problem is null ? new(region, kind) : throw field.Error($"({region.Name}, {region.Range}) {problem}"));
        }

        return [.. areas.OrderBy(area => area.Region.Start)];
    }

    private static List<MemoryRegion> Ram(JsonField list, MemoryRegion flash)
    {
        List<MemoryRegion> ram = [];
        foreach (JsonField field in list.Items(1, MaxItems))
        {
            ram.Add(Region(field.WithKeys("name", "start", "size"), RamAlignment, ram.Append(flash)));
        }

        return ram;
    }

    private static MemoryRegion Region(JsonField field, uint alignment, IEnumerable<MemoryRegion> others)
    {
        uint Aligned(string key, uint value) =>
            value % alignment == 0 ? value : throw field[key].Expected($"a multiple of {alignment} (0x{alignment:X})");

        var region = new MemoryRegion(
            field["name"].Text(), Aligned("start", field["start"].Number()), Aligned("size", field["size"].Size()));
        if (region.End < region.Start)
        {
            throw field.Error($"({region.Name}) runs past the end of the address space");
        }

        return others.FirstOrDefault(other => other.Range.Overlaps(region.Range)) is MemoryRegion overlapped
            ? throw field.Error($"({region.Name}, {region.Range}) overlaps {overlapped.Name}, {overlapped.Range}")
            : region;
    }

    /// <summary>Null unless the text is a pin's name, in either case.</summary>
    public static Pin? ParsePin(string text) => text.ToUpperInvariant() is string name && PinName().IsMatch(name)
        ? new(((name[1] - 'A') * 16) + int.Parse(name.AsSpan(2), CultureInfo.InvariantCulture))
        : null;

    private static List<Pin> Pins(JsonField[] fields)
    {
        List<Pin> pins = [];
        foreach (JsonField field in fields)
        {
            Pin pin = ParsePin(field.Text()) ?? throw field.Expected("a pin from PA0 to PK15");
            pins.Add(pins.Contains(pin) ? throw field.Error($"is {pin}, which is already an LED") : pin);
        }

        return pins;
    }

    /// <summary>The name as the reference manual has it: UART3 is USART3, and USB CDC or OTG_FS is USB.</summary>
    private static string Uart(JsonField field) => PortName().Match(field.Text()) switch
    {
        { Success: false } => throw field.Expected("USART1, 2, 3 or 6, UART4, 5, 7 or 8, or USB"),
        Match port => port.Groups["number"].Value switch
        {
            "" => BoardDescription.Usb,
            ("1" or "2" or "3" or "6") and string number => $"USART{number}",
            string number => $"UART{number}",
        },
    };

    // The second byte of such a character can be that of a backslash, which JSON takes for an escape.
    [GeneratedRegex(@"[^\x00-\x7F]\\")]
    private static partial Regex TwoByteCharacter();

    [GeneratedRegex("^P[A-K](0?[0-9]|1[0-5])$")]
    private static partial Regex PinName();

    [GeneratedRegex("^(US?ART ?(?<number>[1-8])|(USB[12]?|OTG)([ _-]?(CDC|OTG|FS|HS|VCP|serial))*)$", RegexOptions.IgnoreCase)]
    private static partial Regex PortName();

    [GeneratedRegex("""(?<="\s*:\s*)(0x\w+|[0-9.]+ ?[KMH][a-z]*)""", RegexOptions.IgnoreCase)]
    private static partial Regex UnquotedNumber();
}
