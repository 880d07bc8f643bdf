using NfClassB.Flash;
using NfClassB.Interop;

namespace NfClassB.Memory;

/// <summary>
/// The state machine that the flash and RAM modules share (UM3461, figures 12 and 13).
/// </summary>
/// <remarks>
/// Configure copies the subsets into a job, and the kernels work from that copy. Invariant: <c>_seal</c> is the
/// inverse of the exclusive-or of the five fields above it, so any one flipped bit among them shows.
/// </remarks>
internal abstract class MemoryTest
{
    private const uint Idle = 0x0FF00FF0;
    private const uint Initialized = 0x33CC33CC;
    private const uint Configured = 0x55AA55AA;
    private const uint StuckOnFailure = 0x69966996;
    private const uint StuckOnError = 0x3CC33CC3;

    // Fields, since reading a property costs the interpreter four times as much.
    public readonly Fault Fault;
    protected readonly Board Board;

    private readonly ModuleId _module;
    private readonly uint _sectionSize;

    private uint _state;
    private uint _next;
    private uint _total;
    private uint _step;
    private SchedulerOptions _options;
    private uint _seal;

    private uint[] _job;
    private MemConfig _config;
    private int _editsSeen;
    private uint _token;

    protected MemoryTest(ModuleId module, Board board, uint sectionSize)
    {
        Fault = new Fault(module);
        Board = board;
        _module = module;
        _sectionSize = sectionSize;
    }

    /// <summary>The job being run, or null.</summary>
    public uint[] CurrentJob => _job;

    private uint Seal => ~(_state ^ _next ^ _total ^ _step ^ (uint)_options);

    public TmStatus Init(SchedulerOptions options) => Restart(Initialized, options);

    public TmStatus DeInit() => Restart(Idle, SchedulerOptions.None);

    public TmStatus Configure(MemConfig config)
    {
        if (_seal != Seal || !Board.IsIntact)
        {
            return Refuse(FaultReason.StateCorrupted);
        }

        if (_state != Initialized)
        {
            return Refuse(FaultReason.StateNotAllowed);
        }

        int edits = ConfigEdits.Count;
        uint step = config.NumSectionsAtomic;
        int count = 0;
        for (MemSubset subset = config.Subset; subset != null && count <= Abi.MaxRanges; subset = subset.Next)
        {
            count++;
        }

        if (step == 0 || count == 0 || count > Abi.MaxRanges)
        {
            return Refuse(step == 0 ? FaultReason.NoSections : count == 0 ? FaultReason.NoSubset : FaultReason.TooManySubsets);
        }

        uint[] job = Job.Create(count, _options);
        uint total = 0;
        int index = 0;
        for (MemSubset subset = config.Subset; subset != null && index < count; subset = subset.Next)
        {
            uint start = subset.StartAddr;
            uint end = subset.EndAddr;
            FaultReason wrong = end <= start ? FaultReason.SubsetOutOfRange : Validate(start, end, subset.Exclusive, _options);
            if (wrong != FaultReason.None)
            {
                return Fault.SetError(wrong, start, 0, end);
            }

            Job.SetRange(job, index++, start, end - start + 1, SlotOf(start));
            total += ((end - start) / _sectionSize) + 1;
        }

        job = Complete(job, config.Subset);
        Job.Seal(job);
        _job = job;
        _config = config;
        _editsSeen = edits;
        _total = total;
        _step = step;
        _state = Configured;
        return StartPass();
    }

    public TmStatus Run()
    {
        // Written for the interpreter, to which each operation is 50 instructions and each call 600. This is Seal, spelled out.
        uint next = _next;
        uint count = _step;
        uint remaining = _total;
        if (_state != Configured || _seal != (~Configured ^ next ^ count ^ remaining ^ (uint)_options))
        {
            return _seal != Seal ? Refuse(FaultReason.StateCorrupted)
                : _state == StuckOnFailure ? TmStatus.Failed
                : Refuse(FaultReason.StateNotAllowed);
        }

        if (_editsSeen != ConfigEdits.Count && !ConfigIsUnchanged())
        {
            return Refuse(FaultReason.ConfigChanged);
        }

        if ((remaining -= next) == 0)
        {
            return TmStatus.NotTested;
        }

        if (count > remaining)
        {
            count = remaining;
        }

        // A virtual call would cost more, and the runtime resolves one with the CRC unit. A flipped bit in the module can
        // lead only to the kernel that writes nothing.
        uint token = _token += Abi.TokenStep;
        uint echo = _module == ModuleId.Ram
            ? Native.TestRam(_job, next, count, token) ^ Abi.SignatureRam
            : CrcDriver.Test(_job, next, count, token) ^ Abi.SignatureFlash;
        if (echo != token + count)
        {
            return Stick(token + count, echo);
        }

        // The seal is updated, not computed afresh, so that it cannot absorb a bit that flipped during the test.
        _seal ^= next ^ (_next = next + count);
        return count == remaining ? TmStatus.Passed : TmStatus.PartialPassed;
    }

    public TmStatus Reset()
    {
        if (_seal != Seal)
        {
            return Refuse(FaultReason.StateCorrupted);
        }

        if (_state != Configured)
        {
            return Refuse(FaultReason.StateNotAllowed);
        }

        if (_job[Job.Check] != Job.Checksum(_job))
        {
            return Refuse(FaultReason.StateCorrupted);
        }

        return ConfigIsUnchanged() ? StartPass() : Refuse(FaultReason.ConfigChanged);
    }

    /// <summary>Explains why a kernel that ran the job did not return its signature, and stays in that state.</summary>
    public TmStatus Stick(uint expected, uint echo)
    {
        TmStatus status = Fault.SetFromKernel(_job, expected, echo);
        if (status == TmStatus.Failed)
        {
            OnFailed();
        }

        _state = status == TmStatus.Failed ? StuckOnFailure : StuckOnError;
        _seal = Seal;
        return status;
    }

    /// <summary>Applies the rules of tables 12 and 22 to a subset whose end is above its start.</summary>
    protected abstract FaultReason Validate(uint start, uint end, bool exclusive, SchedulerOptions options);

    protected virtual uint SlotOf(uint start) => 0;

    /// <summary>The job to seal and run, given one that has these subsets as its ranges.</summary>
    protected virtual uint[] Complete(uint[] job, MemSubset first) => job;

    protected virtual void OnPassStarting(uint[] job)
    {
    }

    protected virtual void OnFailed()
    {
    }

    private TmStatus Restart(uint state, SchedulerOptions options)
    {
        _state = state;
        _next = _total = _step = 0;
        _options = options;
        _job = null;
        _config = null;
        _seal = Seal;
        return TmStatus.NotTested;
    }

    private TmStatus StartPass()
    {
        _next = 0;
        _seal = Seal;
        OnPassStarting(_job);
        return TmStatus.NotTested;
    }

    /// <summary>Error, with no change of state. A stuck module keeps the record of why it is stuck.</summary>
    private TmStatus Refuse(FaultReason reason) =>
        _state is StuckOnFailure or StuckOnError ? TmStatus.Error : Fault.SetError(reason);

    private bool ConfigIsUnchanged()
    {
        int edits = ConfigEdits.Count;
        bool mustBeExclusive = (_options & ~SchedulerOptions.SoftwareCrc) != 0;
        MemSubset subset = _config.Subset;
        for (int at = Job.Ranges, end = Job.RangesEnd(_job); at < end; at += Job.RangeWords, subset = subset.Next)
        {
            if (subset == null || subset.StartAddr != _job[at] || subset.EndAddr != _job[at] + _job[at + 1] - 1
                || (mustBeExclusive && !subset.Exclusive))
            {
                return false;
            }
        }

        if (subset != null || _config.NumSectionsAtomic != _step)
        {
            return false;
        }

        _editsSeen = edits;
        return true;
    }
}
