using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>Draws the list of trials. It depends on the seed and on what is tested, and on nothing else.</summary>
internal static class CampaignPlan
{
    /// <summary>One hosted trial in this many runs every step, and one more has its fault from power-on.</summary>
    private const int WholeShare = 100;

    /// <summary>The trials of each kind on firmware, where one costs a hundred times more.</summary>
    private const int FirmwareSample = 6, FullFirmwareSample = 60;

    public static IReadOnlyList<Trial> Draw(Terrain terrain, CampaignSettings settings)
    {
        var dice = new Dice(settings.Seed);
        var software = new SoftwareFaults(terrain, dice);
        FaultKind[] kinds =
        [
            .. RegisterFaults.Kinds(dice), .. new FlashFaults(terrain, dice).Kinds(), .. new RamFaults(terrain, dice).Kinds(), .. software.Kinds(),
        ];

        int Count(FaultKind kind) => terrain.IsFirmware ? (settings.Full ? FullFirmwareSample : FirmwareSample) : settings.Full ? kind.Full : kind.Usual;

        Trial Schedule(FaultKind kind, FaultSpec fault, int index)
        {
            TimeSpan at = terrain.Running + dice.Within(terrain.SafetyTime);
            if (kind.Class == FaultClass.Scheduler)
            {
                return new(kind.Class, kind.Name, [fault with { At = kind.AtPowerOn ? TimeSpan.Zero : at }, software.Witness(fault) with { At = at + terrain.SafetyTime }]);
            }

            bool atPowerOn = index % WholeShare == 1 && !terrain.IsFirmware && kind.Class != FaultClass.Supervision;
            return new(kind.Class, kind.Name, [fault with { At = atPowerOn ? TimeSpan.Zero : at }]) { RunsEveryStep = atPowerOn || index % WholeShare == 0 };
        }

        return [.. kinds.SelectMany(kind => kind.Faults.Take(Count(kind)).Select((fault, index) => Schedule(kind, fault, index)))];
    }
}
