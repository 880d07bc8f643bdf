namespace NfClassB.VirtualBoard;

/// <summary>Keeps one entry for each feature that was used and is not modelled.</summary>
internal sealed class FeatureLog(Stm32F4 board)
{
    public const string Core = "core";

    private readonly List<UnmodelledFeature> _entries = [];

    public IReadOnlyList<UnmodelledFeature> Entries => _entries;

    /// <param name="pc">The default is where the core is.</param>
    public void Add(string peripheral, string feature, uint? pc = null)
    {
        foreach (UnmodelledFeature entry in _entries)
        {
            if (entry.Peripheral == peripheral && entry.Feature == feature)
            {
                return;
            }
        }

        _entries.Add(new(peripheral, feature, pc ?? board.Core.Registers[CoreRegister.Pc], board.Now));
    }
}
