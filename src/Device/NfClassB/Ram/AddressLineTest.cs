using NfClassB.Interop;
using NfClassB.Memory;

namespace NfClassB.Ram;

/// <summary>Tests the address lines of each RAM, one RAM to a step, touching only words inside the given subsets.</summary>
internal sealed class AddressLineTest : ITestModule
{
    private const int OriginsTried = 8;

    private readonly uint[] _job;

    // For each RAM: the origin, the lines, and the number of pairs that the kernel must count.
    private readonly uint[] _probes;
    private readonly uint _seal;
    private int _next;
    private int _notNext = ~0;
    private uint _token;

    /// <param name="board">The board.</param>
    /// <param name="subsets">Subsets that the RAM module has accepted.</param>
    public AddressLineTest(Board board, MemSubset subsets)
    {
        int count = 0;
        for (MemSubset subset = subsets; subset != null; subset = subset.Next)
        {
            count++;
        }

        _job = Job.Create(count, SchedulerOptions.None);
        count = 0;
        for (MemSubset subset = subsets; subset != null; subset = subset.Next)
        {
            Job.SetRange(_job, count++, subset.StartAddr, subset.EndAddr - subset.StartAddr + 1, 0);
        }

        Job.Seal(_job);
        _probes = new uint[board.Ram.Length * 3];
        for (int i = 0; i < board.Ram.Length; i++)
        {
            ChooseOrigin(board.Ram[i], i * 3);
        }

        _seal = Checksum();
    }

    public Fault Fault { get; } = new Fault(ModuleId.Ram);

    public TmStatus Run()
    {
        if (_next != ~_notNext || _seal != Checksum())
        {
            return Fault.SetError(FaultReason.StateCorrupted);
        }

        uint token = _token += Abi.TokenStep;
        uint signature = (token + _probes[_next + 2]) ^ Abi.SignatureAddressLines;
        uint result = Native.TestAddressLines(_job, _probes[_next], _probes[_next + 1], token);
        if (result != signature)
        {
            return Fault.SetFromKernel(_job, signature, result);
        }

        _next = (_next + 3) % _probes.Length;
        _notNext = ~_next;
        return _next == 0 ? TmStatus.Passed : TmStatus.PartialPassed;
    }

    /// <summary>Takes the origin from which the most lines can be probed without leaving the subsets.</summary>
    private void ChooseOrigin(MemoryRange ram, int at)
    {
        for (uint i = 0; i < OriginsTried; i++)
        {
            uint origin = ram.Start + (i * (ram.Size / OriginsTried));
            uint lines = 0;
            uint count = 0;
            bool complete = IsTestable(origin);
            for (uint line = 4; line < ram.Size && IsTestable(origin); line <<= 1)
            {
                if ((origin ^ line) - ram.Start < ram.Size && IsTestable(origin ^ line))
                {
                    lines |= line;
                    count++;
                }
                else
                {
                    complete = false;
                }
            }

            uint pairs = count * (count + 1) / 2;
            if (pairs > _probes[at + 2])
            {
                _probes[at] = origin;
                _probes[at + 1] = lines;
                _probes[at + 2] = pairs;
            }

            if (complete)
            {
                return;
            }
        }
    }

    private bool IsTestable(uint address)
    {
        for (int at = Job.Ranges; at < _job.Length; at += Job.RangeWords)
        {
            if (address - _job[at] < _job[at + 1])
            {
                return true;
            }
        }

        return false;
    }

    private uint Checksum()
    {
        uint sum = 1;
        foreach (uint word in _probes)
        {
            sum = (sum * 9) + word;
        }

        return sum;
    }
}
