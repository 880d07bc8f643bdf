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

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(BoardFile).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Select(name => name[ResourcePrefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The built-in board's name as it is spelled, or null if there is none of that name.</summary>
    public static string? FindBuiltIn(string name) => BuiltInNames.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Loads a built-in board by name, or a board file by path.</summary>
    public static BoardDescription Load(string nameOrPath = DefaultName)
    {
        string json = TextFile.Decode(nameOrPath, Content(nameOrPath));
        try
        {
            using var document = JsonDocument.Parse(json.ReplaceLineEndings("\n"), new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return Describe(new(nameOrPath, "", document.RootElement));
        }
        catch (JsonException problem)
        {
            throw new InputException($"{nameOrPath}, line {problem.LineNumber + 1}: this is not valid JSON. {problem.Message.Split(" LineNumber")[0]}", problem);
        }
        catch (InvalidOperationException problem)
        {
            throw new InputException($"{nameOrPath}: a string is not valid Unicode. {problem.Message}", problem);
        }
    }

    private static byte[] Content(string nameOrPath)
    {
        if (FindBuiltIn(nameOrPath) is not string name)
        {
            return Path.Exists(nameOrPath)
                ? InputFile.Read(nameOrPath)
                : throw new InputException($"'{nameOrPath}' is neither a board file nor a built-in board. The built-in boards are {string.Join(", ", BuiltInNames)}.");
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

        root.WithKeys("formatVersion", "name", "deviceId", "systemClockHz", "lseHz", "flash", "flashAreas", "ram", "leds", "button", "debugUart");
        MemoryRegion flash = Flash(root["flash"].WithKeys("start", "size"));
        List<Pin> pins = Pins([.. root["leds"].Items(1, MaxItems), root["button"]]);
        return new(
            root["name"].Text(),
            root["deviceId"].Number(most: 0xFFF),
            root["systemClockHz"].Number(1_000_000, 180_000_000),
            root["lseHz"].Number(most: 1_000_000),
            flash,
            FlashAreas(root["flashAreas"], new(flash.Start, flash.Size)),
            Ram(root["ram"], flash),
            pins[..^1],
            pins[^1],
            Uart(root["debugUart"]));
    }

    private static MemoryRegion Flash(JsonField field)
    {
        var flash = new MemoryRegion("flash", field["start"].Number(), field["size"].Number());
        return FlashLayout.Problem(flash.Start, flash.Size) is string problem ? throw field.Error($"is not possible: {problem}") : flash;
    }

    private static List<FlashArea> FlashAreas(JsonField list, FlashLayout layout)
    {
        List<FlashArea> areas = [];
        foreach (JsonField field in list.Items(1, MaxItems))
        {
            MemoryRegion region = Region(field.WithKeys("name", "kind", "start", "size"), FlashLayout.SectionSize, areas.Select(area => area.Region));
            FlashAreaKind kind = field["kind"].Text().ToLowerInvariant() switch
            {
                "code" => FlashAreaKind.Code,
                "reserved" => FlashAreaKind.Reserved,
                "deployment" => FlashAreaKind.Deployment,
                _ => throw field["kind"].Expected("code, reserved or deployment"),
            };
            string? problem =
                !layout.Flash.Contains(region.Start) || !layout.Flash.Contains(region.End) ? $"is not inside flash, {layout.Flash}"
                : kind == FlashAreaKind.Reserved && region.Range.Overlaps(layout.Table) ? $"is reserved and overlaps the CRC table, {layout.Table}"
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
        uint Aligned(string key, uint least) =>
            field[key].Number(least) is uint value && value % alignment == 0 ? value : throw field[key].Expected($"a multiple of {alignment} (0x{alignment:X})");

        var region = new MemoryRegion(field["name"].Text(), Aligned("start", 0), Aligned("size", 1));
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

    private static string Uart(JsonField field) =>
        field.Text().ToUpperInvariant() is string name && UartName().IsMatch(name) ? name : throw field.Expected("USART1, 2, 3 or 6, or UART4, 5, 7 or 8");

    [GeneratedRegex("^P[A-K](0?[0-9]|1[0-5])$")]
    private static partial Regex PinName();

    [GeneratedRegex("^(USART[1236]|UART[4578])$")]
    private static partial Regex UartName();
}
