using System.Collections;
using NfClassB.Interop;
using NfClassB.Memory;

namespace NfClassB.Ram;

/// <summary>Tests the address lines of every bank in one call, touching only words inside the given subsets.</summary>
internal sealed class AddressLineTest : ITestModule
{
    // The subsets, which are sealed, and after them the banks.
    private readonly uint[] _job;
    private readonly uint _subsets;
    private readonly uint _banks;

    // What the kernel must add to the token. It covers each bank's place and size, so these need no other seal.
    private readonly uint _work;

    // Invariant: the inverse of the sum of the two counts, which say how far the kernel reads.
    private readonly uint _seal;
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

        ArrayList banks = RamBanks.Of(board);
        _job = Job.Create(count + banks.Count, SchedulerOptions.None);
        _job[Job.Count] = _subsets = (uint)count;
        _banks = (uint)banks.Count;
        _seal = ~(_subsets + _banks);
        count = 0;
        for (MemSubset subset = subsets; subset != null; subset = subset.Next)
        {
            Job.SetRange(_job, count++, subset.StartAddr, subset.EndAddr - subset.StartAddr + 1, 0);
        }

        Job.Seal(_job);
        foreach (MemoryRange bank in banks)
        {
            Job.SetRange(_job, count++, bank.Start, bank.Size, 0);
            _work += bank.Checksum + PairsOfProbes(bank.Size);
        }
    }

    public Fault Fault { get; } = new Fault(ModuleId.Ram);

    /// <summary>Four for each probe that the last pass skipped, because it is outside the subsets or DMA could reach it.</summary>
    public uint BytesLeftOut => _job[Job.LeftOut];

    public TmStatus Run()
    {
        if (_seal != ~(_subsets + _banks))
        {
            return Fault.SetError(FaultReason.StateCorrupted);
        }

        uint token = _token += Abi.TokenStep;
        uint signature = (token + _work) ^ Abi.SignatureAddressLines;
        uint result = Native.TestAddressLines(_job, _subsets, _banks, token);
        return result == signature ? TmStatus.Passed : Fault.SetFromKernel(_job, signature, result);
    }

    /// <summary>A bank has one probe for each line, and an origin.</summary>
    private static uint PairsOfProbes(uint size)
    {
        uint lines = 0;
        for (uint words = (size - 1) / 4; words != 0; words >>= 1)
        {
            lines++;
        }

        return lines * (lines + 1) / 2;
    }
}
