namespace NfClassB.VirtualBoard;

/// <summary>Keeps one entry for each feature that was used and is not modelled.</summary>
internal sealed class FeatureLog(Stm32F4 board)
{
    public const string Core = "core";

    private readonly List<UnmodelledFeature> _entries = [];

    public IReadOnlyList<UnmodelledFeature> Entries => _entries;

    public void Add(string peripheral, string feature)
    {
        foreach (UnmodelledFeature entry in _entries)
        {
            if (entry.Peripheral == peripheral && entry.Feature == feature)
            {
                return;
            }
        }

        _entries.Add(new(peripheral, feature, board.Core.Registers[CoreRegister.Pc], board.Now));
    }
}
