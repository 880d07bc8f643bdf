namespace NfClassB.VirtualBoard;

/// <summary>Keeps one entry for each register that was accessed and is not modelled.</summary>
internal sealed class UnmodelledLog(Stm32F4 board)
{
    private const int MostEntries = 256;

    private readonly List<UnmodelledAccess> _entries = [];
    private int _latest;

    public IReadOnlyList<UnmodelledAccess> Entries => _entries;

    public void Add(uint address, bool isWrite)
    {
        uint pc = board.Core.Registers[CoreRegister.Pc];
        if (_latest >= _entries.Count || _entries[_latest].Address != address)
        {
            _latest = IndexOf(address);
        }

        if (_latest == _entries.Count)
        {
            // A full log gives its last place to the newcomer, so that a register being polled is always in it.
            if (_latest == MostEntries)
            {
                _entries.RemoveAt(--_latest);
            }

            _entries.Add(new(address, isWrite, pc, board.Now));
        }

        UnmodelledAccess entry = _entries[_latest];
        _entries[_latest] = isWrite
            ? entry with { Polls = default }
            : entry with { Reads = entry.Reads + 1, LastRead = board.Now, LastReadPc = pc, Polls = entry.Polls.Add(board) };
    }

    private int IndexOf(uint address) =>
        _entries.FindIndex(entry => entry.Address == address) is int index and >= 0 ? index : _entries.Count;
}
