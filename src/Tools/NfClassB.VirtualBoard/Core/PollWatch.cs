using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Recognises a loop that does nothing but wait for a register: a few instructions in one block, which read the same value and
/// leave the core as they found it. Each further round would be the same, so the core can count them without executing them.
/// </summary>
internal sealed class PollWatch(CoreRegisters registers)
{
    // Enough to load, test and branch, and too few to keep a count in RAM.
    private const int LongestLoop = 4;

    // Reading the core's registers is slow, so they are compared once in this many rounds.
    private const int RoundsPerLook = 32;

    private readonly uint[] _before = new uint[(int)Lr + 1];
    private (uint Pc, uint Address, uint Value) _read;
    private long _readAt, _rounds;

    public void Forget() => _rounds = 0;

    /// <returns>The instructions in one round of such a loop, or zero.</returns>
    public long OnRead(uint address, uint value, long instructions)
    {
        long length = instructions - _readAt;
        _rounds = length <= LongestLoop && _read == (registers[Pc], address, value) ? _rounds + 1 : 0;
        (_read, _readAt) = ((registers[Pc], address, value), instructions);
        if (_rounds % RoundsPerLook < RoundsPerLook - 2)
        {
            return 0;
        }

        bool same = true;
        for (CoreRegister register = R0; register <= Lr; register++)
        {
            same &= _before[(int)register] == registers[register];
            _before[(int)register] = registers[register];
        }

        return same && _rounds % RoundsPerLook == RoundsPerLook - 1 ? length : 0;
    }
}
