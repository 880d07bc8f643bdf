namespace NfClassB.Campaign;

/// <summary>All that the reports show.</summary>
/// <param name="Settings">What was asked for.</param>
/// <param name="Terrain">What the faults were aimed at.</param>
/// <param name="FaultFree">Null for a replay.</param>
/// <param name="All">Every trial, in the plan's order.</param>
internal sealed record CampaignResult(CampaignSettings Settings, Terrain Terrain, FaultFreeRun? FaultFree, Tally All)
{
    /// <summary>The trials on the whole appliance, of faults that it must catch.</summary>
    public Tally Required { get; } = new(All.Results.Where(result => result.Trial.Class is { Kernel: null, Required: true }));

    /// <summary>Those of faults that it need not catch in operation.</summary>
    public Tally Uncovered { get; } = new(All.Results.Where(result => !result.Trial.Class.Required));

    /// <summary>The trials on one test alone.</summary>
    public Tally Alone { get; } = new(All.Results.Where(result => result.Trial.Class.Kernel is not null));

    /// <summary>What <c>--every-bit</c> has flipped all or some of, or null.</summary>
    public SafetyCode? SafetyCode { get; init; }

    /// <summary>A row for each kind of code that <c>--every-bit</c> has found.</summary>
    public IReadOnlyList<EveryBitFigures> EveryBit => SafetyCode is null
        ? []
        : [.. new[] { Figures(FaultClass.NativeCode, SafetyCode.Native), Figures(FaultClass.SupervisorIl, SafetyCode.Il) }
            .Where(row => row.Bits > 0)];

    /// <summary>The flips of <c>--every-bit</c> that left the relay's pin on, whatever became of the load.</summary>
    public IEnumerable<TrialResult> PinEscapes =>
        All.Results.Where(result => result.PinEscape is not null).OrderByDescending(result => result.Outcome == Outcome.Escaped);

    /// <summary>The faults that this appliance cannot be required to survive, each with the reason.</summary>
    public IEnumerable<string> NotCovered => Terrain.Application is HealthyRun healthy ? ApplianceNotes.NotCovered(healthy)
        : SafetyCode is null ? GuardPlan.Gaps(Terrain)
        : Terrain.Guard?.Enable is null ? ["flips of the supervisor's IL, because the firmware has no pulsed enable."]
        : [];

    public IReadOnlyList<string> FalseAlarms => FaultFree?.Alarms ?? [];

    /// <summary>The trial of <c>--fault</c>, or null.</summary>
    public TrialResult? Replay => All.Results is [TrialResult only] && only.Trial.Kind == FaultClass.Replay.Name ? only : null;

    /// <summary>Those in required classes come first.</summary>
    public IEnumerable<TrialResult> Escapes =>
        All.Results.Where(result => result.Outcome == Outcome.Escaped).OrderByDescending(result => result.Trial.Class.Required);

    public int RequiredEscapes => Escapes.Count(escape => escape.Trial.Class.Required);

    public bool Passed => FalseAlarms.Count == 0 && RequiredEscapes == 0;

    private EveryBitFigures Figures(FaultClass code, IReadOnlyList<uint> bytes) =>
        new(code, 8 * bytes.Count, [.. All.Results.Where(result => result.Trial.Class.Name == code.Name)]);
}
