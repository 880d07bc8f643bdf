using NfClassB.Images;

namespace NfClassB.Campaign;

/// <summary>The code between a fault and the safe state, as runs of the appliance show it, and when to flip each byte of it.</summary>
internal sealed class SafetyCode
{
    // No table of constants is as large as this. So an instruction that loads from more sections belongs to the flash test.
    private const int MostSectionsOfATable = 4;

    // In a process safety time there are two passes of about 15 slices. So this share of it is some more than two slices.
    private const int LeadsPerSafetyTime = 12;

    private readonly Terrain _terrain;
    private readonly HashSet<uint> _flashTest;
    private readonly Dictionary<uint, TimeSpan> _sectionTested = [];
    private readonly ILookup<uint, TimeSpan> _healthyUses;

    /// <param name="terrain">The appliance.</param>
    /// <param name="scenes">Its runs.</param>
    /// <param name="functions">Those that are known. One that is entered on the way to the safe state counts whole.</param>
    public SafetyCode(Terrain terrain, Scenes scenes, IEnumerable<AddressRange> functions)
    {
        _terrain = terrain;
        IReadOnlyList<Touch> healthy = scenes.Healthy.Touches;
        _flashTest =
        [
            .. healthy.Where(touch => touch.Context == Context.Call).DistinctBy(touch => (touch.Instruction, SectionOf(touch.Bytes.Start)))
                .CountBy(touch => touch.Instruction).Where(reader => reader.Value > MostSectionsOfATable).Select(reader => reader.Key),
        ];
        foreach (Touch touch in healthy.Where(IsOfFlashTest))
        {
            _sectionTested[SectionOf(touch.Bytes.Start)] = touch.Time;
        }

        // The flash test counts as well, since it is what must find a flip, in its own code too.
        HashSet<uint> flashTestCalls = [.. healthy.Where(IsOfFlashTest).Select(touch => touch.Call)];

        // A trip begins at the first instruction that no healthy pass runs.
        HashSet<uint> usual = [.. healthy.Select(touch => touch.Instruction)];
        HashSet<uint> native = BytesOf(
            healthy.Where(touch => touch.Context == Context.Handler || flashTestCalls.Contains(touch.Call))
                .Concat(scenes.Trips.SelectMany(trip =>
                    trip.Touches.SkipWhile(touch => touch.Context == Context.Firmware || usual.Contains(touch.Instruction))))
                .Concat(scenes.LockOut.Touches.Skip(scenes.LockOut.BeforeArming))
                .Where(touch => touch.Context != Context.Firmware));

        // The CRC table and what is rewritten at run time, such as the fault store, are no code.
        var layout = new FlashLayout(terrain.Board);
        AddressRange[] data = [layout.Table, .. layout.Reserved.Select(region => region.Range)];
        native.RemoveWhere(address => data.Any(range => range.Contains(address)));
        Native = [.. native.Union(functions.Where(function => native.Contains(function.Start)).SelectMany(Touch.AddressesOf)).Order()];

        IEnumerable<Touch> running = scenes.Trips.SelectMany(trip => trip.Touches).Concat(healthy);
        Il = [.. BytesOf(running.Where(touch => touch.Context == Context.Firmware)).Order()];

        _healthyUses = healthy.Where(touch => !IsOfFlashTest(touch))
            .SelectMany(touch => touch.Addresses.Select(address => (Address: address, touch.Time)))
            .ToLookup(use => use.Address, use => use.Time);
    }

    /// <summary>The addresses of the bytes of native code and its constants, in order.</summary>
    public IReadOnlyList<uint> Native { get; }

    /// <summary>Those of the supervisor's IL. Hosted there are none.</summary>
    public IReadOnlyList<uint> Il { get; }

    /// <summary>
    /// The time for a flip. Where no healthy pass uses the byte, that is just before the flash test reads it, since no earlier flip
    /// would run differently. Otherwise the damaged code first gets its chance to keep the test from that: it runs at least once, and
    /// for more than two slices of the test.
    /// </summary>
    public TimeSpan StrikeTime(uint address)
    {
        if (!_sectionTested.TryGetValue(SectionOf(address), out TimeSpan time))
        {
            return _terrain.Running;
        }

        TimeSpan lead = time - (_terrain.SafetyTime / LeadsPerSafetyTime);
        return _healthyUses.Contains(address) ? _healthyUses[address].LastOrDefault(use => use <= lead, _terrain.Running) : time;
    }

    private static uint SectionOf(uint address) => address / FlashLayout.SectionSize;

    private bool IsOfFlashTest(Touch touch) => !touch.IsFetch && _flashTest.Contains(touch.Instruction);

    private HashSet<uint> BytesOf(IEnumerable<Touch> touches) =>
        [.. touches.Where(touch => !IsOfFlashTest(touch)).Select(touch => touch.Bytes).Distinct().SelectMany(Touch.AddressesOf)];
}
