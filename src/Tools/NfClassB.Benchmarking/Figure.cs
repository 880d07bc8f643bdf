namespace NfClassB.Benchmarking;

/// <summary>One row of the report. Less is better.</summary>
/// <param name="Key">Its name, in the table and in JSON.</param>
/// <param name="St">What UM3461 gives for ST's library, if anything.</param>
/// <param name="Budget">The most that it may be, if there is a limit.</param>
/// <param name="Instructions">The instructions behind a figure in cycles.</param>
internal sealed record Figure(string Key, double Value, double? St = null, double? Budget = null, long? Instructions = null)
{
    public Figure(string key, Cost cost, long? st = null, long? budget = null)
        : this(key, cost.Cycles, st, budget, cost.Instructions)
    {
    }

    public bool IsOverBudget => Value > Budget;

    /// <summary>Ours divided by ST's, rounded up to a hundredth.</summary>
    public double? Ratio => St is double st ? Math.Ceiling(100 * Value / st) / 100 : null;
}
