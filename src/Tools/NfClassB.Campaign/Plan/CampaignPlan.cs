using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>Draws the list of trials. It depends on the seed and on what is tested, and on nothing else.</summary>
internal static class CampaignPlan
{
    /// <summary>Of each hosted kind, one trial in so many is plain, and one in so many has its fault from power-on.</summary>
    private const int PlainShare = 1000, PowerOnShare = 50;

    /// <summary>The trials of each kind on firmware, where one costs a hundred times more.</summary>
    private const int FirmwareSample = 3, FullFirmwareSample = 30;

    /// <summary>There a trial that waits for the sweep costs fifty times more again.</summary>
    private const int FullFirmwareSweeps = 2;

    public static IReadOnlyList<Trial> Draw(Terrain terrain, CampaignSettings settings)
    {
        if (terrain.Application is HealthyRun healthy)
        {
            return new ApplicationPlan(terrain, healthy, settings).Draw();
        }

        var dice = new Dice(settings.Seed);
        var software = new SoftwareFaults(terrain, dice);
        FaultKind[] kinds =
        [
            .. RegisterFaults.Kinds(dice),
            .. new FlashFaults(terrain, dice).Kinds(),
            .. new RamKinds(terrain, dice).Kinds(),
            .. software.Kinds(),
        ];

        int Count(FaultKind kind) =>
            !terrain.IsFirmware ? (settings.Full ? kind.Full : kind.Usual)
            : kind.Class.Kernel is not null ? 0
            : kind.Class == FaultClass.SweptCoupling ? (settings.Full ? FullFirmwareSweeps : 0)
            : settings.Full ? FullFirmwareSample : FirmwareSample;

        Trial Schedule(FaultKind kind, FaultSpec fault, int index)
        {
            if (kind.Class.Kernel is not null)
            {
                return new(kind.Class, kind.Name, [fault]);
            }

            TimeSpan at = terrain.Running + dice.Within(terrain.SafetyTime);
            if (kind.Class == FaultClass.Scheduler)
            {
                return new(
                    kind.Class,
                    kind.Name,
                    [
                        fault with { At = kind.AtPowerOn ? TimeSpan.Zero : at },
                        software.Witness(fault) with { At = at + terrain.SafetyTime },
                    ]);
            }

            // A class that is about what is found in operation gets no help from the power-on test.
            bool varies = !terrain.IsFirmware && kind.Class.Required && kind.Class != FaultClass.SweptCoupling;
            bool atPowerOn = kind.AtPowerOn || (varies && index % PowerOnShare == PowerOnShare - 1 && kind.Class != FaultClass.Supervision);
            return new(kind.Class, kind.Name, [fault with { At = atPowerOn ? TimeSpan.Zero : at }])
            {
                IsPlain = varies && index % PlainShare == 0,
            };
        }

        IEnumerable<Trial> Trials(bool alone) => kinds.Where(kind => (kind.Class.Kernel is not null) == alone)
            .SelectMany(kind => kind.Faults.Take(Count(kind)).Select((fault, index) => Schedule(kind, fault, index)));

        return [.. Trials(alone: false), .. new GuardPlan(terrain, settings).Draw(), .. Trials(alone: true)];
    }
}
