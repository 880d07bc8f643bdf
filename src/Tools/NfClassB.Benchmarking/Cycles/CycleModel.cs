using NfClassB.VirtualBoard;

namespace NfClassB.Benchmarking;

/// <summary>
/// Models the cycles of what an STM32F4 executes from flash. It starts with an empty instruction cache. It takes no credit
/// for prefetch or for pipelined loads and stores, and of the data cache's eight lines it keeps only the latest.
/// </summary>
internal sealed class CycleModel(int waitStates = CycleModel.WaitStatesAt84MHz) : ITracer
{
    public const int WaitStatesAt84MHz = 2, WaitStatesAt168MHz = 5;

    private const int LineShift = 4, CachedLines = 64, CrcCyclesPerWord = 4;
    private const uint FlashStart = 0x08000000, FlashLimit = 0x10000000, CrcDataRegister = 0x40023000, NoLine = uint.MaxValue;

    // The flash accelerator's instruction cache (RM0090, 3.5.2), the most recently used line first.
    private readonly uint[] _codeLines = [.. Enumerable.Repeat(NoLine, CachedLines)];
    private uint _dataLine = NoLine;
    private uint? _fallThrough;
    private long _crcReadyAt;

    public long Instructions { get; private set; }

    public long Cycles { get; private set; }

    /// <summary>The instruction last reported, or null if its condition failed.</summary>
    public InstructionTiming? Current { get; private set; }

    public void Instruction(uint address, uint opcode, int size, bool executed)
    {
        InstructionTiming timing = InstructionSet.TimingOf(address, opcode);
        if (_fallThrough is uint next && next != address)
        {
            Cycles += InstructionSet.Refill;
        }

        Fetch(address);
        Fetch(address + (uint)size - 1);

        // No result is forwarded from data processing to the next instruction's address.
        bool waitsForAddress = (timing.AddressRegisters & (Current?.Results ?? 0)) != 0;
        Cycles += executed ? timing.Cycles + (waitsForAddress ? 1 : 0) : 1;
        Instructions++;
        Current = executed ? timing : null;
        _fallThrough = executed && timing.Has(InstructionTraits.Jumps) ? null : address + (uint)size;
    }

    public void Access(uint address, int size, bool isWrite)
    {
        // An unaligned access is split into aligned ones: three for a word at an odd address, else two.
        if (address % Math.Min(size, 4) != 0)
        {
            Cycles += size >= 4 && address % 2 != 0 ? 2 : 1;
        }

        if (address == CrcDataRegister)
        {
            Cycles = Math.Max(Cycles, _crcReadyAt);
            _crcReadyAt = isWrite ? Cycles + CrcCyclesPerWord : _crcReadyAt;
        }
        else if (address is >= FlashStart and < FlashLimit)
        {
            Cycles += address >> LineShift != _dataLine || Current!.Has(InstructionTraits.LooksUp) ? waitStates : 0;
            _dataLine = address >> LineShift;
        }
    }

    private void Fetch(uint address)
    {
        uint line = address >> LineShift;
        if (line != _codeLines[0])
        {
            int age = _codeLines.AsSpan().IndexOf(line);
            Cycles += age < 0 ? waitStates : 0;
            Array.Copy(_codeLines, 0, _codeLines, 1, age < 0 ? CachedLines - 1 : age);
            _codeLines[0] = line;
        }
    }
}
