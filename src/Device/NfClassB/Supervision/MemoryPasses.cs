using System;
using NfClassB.Flash;
using NfClassB.Interop;
using NfClassB.Memory;
using NfClassB.Ram;

namespace NfClassB.Supervision;

/// <summary>
/// Pass after pass over flash, RAM and the address lines, each pass in the same slices. Every slice has its share of
/// RAM, the first few share flash, and the last has the address lines.
/// </summary>
internal sealed class MemoryPasses
{
    // A slice costs the interpreter as much as testing 1 KiB of RAM, or 20 KiB of flash with the CRC unit.
    private const uint EnoughSlices = 16;
    private const uint LargeRamSlice = 32 * 1024;
    private const uint SmallestFlashSlice = 320;
    private const uint SmallestSoftwareFlashSlice = 64;

    public readonly PassCount Count = new();
    public readonly SupervisedModule FlashView;
    public readonly SupervisedModule RamView;
    public readonly SupervisedModule LinesView;

    private readonly FlashTest _flash;
    private readonly AddressLineTest _lines;
    private readonly uint[] _flashJob;
    private readonly uint[] _ramJob;

    // Invariant: each seal is the inverse of the sum of the fields above it. They are adjusted and not computed afresh, so that they
    // cannot absorb a bit that flipped during a test. There are two, so that a slice checks only what it uses.
    private readonly uint _ramBytes;
    private readonly uint _ramSlice;
    private uint _ramDone;
    private uint _flashLeft;
    private uint _sliceSeal;

    private readonly uint _flashSections;
    private readonly uint _flashSlice;
    private readonly uint _mayLeaveOut;
    private readonly uint _passSeal;

    private readonly uint _excludedBytes;
    private uint _skippedBytes;
    private uint _token;

    /// <summary>Has the scheduler find and accept the subsets, and takes over its jobs. <see cref="Refusal"/> says if it did not.</summary>
    public MemoryPasses(Board board, Scheduler scheduler, MemoryRange[] excluded, uint leftOutLimit, uint mostSlices)
    {
        FlashView = new SupervisedModule(ModuleId.Flash, Count);
        RamView = new SupervisedModule(ModuleId.Ram, Count);
        LinesView = new SupervisedModule(ModuleId.Ram, Count);
        MemConfig ram = scheduler.CreateRamConfig(1, excluded);
        scheduler.InitFlash(out _);
        scheduler.InitRam(out _);
        scheduler.ConfigureFlash(out TmStatus status, scheduler.CreateFlashConfig(1));
        if (status != TmStatus.NotTested)
        {
            Refusal = FlashView.Blame(scheduler.LastFault, status);
            return;
        }

        scheduler.ConfigureRam(out status, ram);
        if (status != TmStatus.NotTested)
        {
            Refusal = RamView.Blame(scheduler.LastFault, status);
            return;
        }

        _lines = new AddressLineTest(board, ram.Subset);
        _flash = scheduler.FlashTest;
        _flashJob = _flash.CurrentJob;
        for (int at = Job.Ranges, end = Job.RangesEnd(_flashJob); at < end; at += Job.RangeWords)
        {
            FlashBytes += _flashJob[at + 1];
            _flashSections += Parts(_flashJob[at + 1], CrcTable.SectionSize);
        }

        uint[] accepted = scheduler.RamTest.CurrentJob;
        _ramJob = new uint[accepted.Length + Abi.SweepWords];
        Array.Copy(accepted, _ramJob, accepted.Length);
        for (int at = Job.Ranges; at < accepted.Length; at += Job.RangeWords)
        {
            _ramBytes += accepted[at + 1];
        }

        // The backup buffer is in no subset, and each slice tests it.
        uint buffer = Native.Query(Abi.QueryBackupBuffer);
        foreach (MemoryRange range in board.Ram)
        {
            _excludedBytes += range.Size - (buffer - range.Start < range.Size ? RamTest.WindowSize : 0);
        }

        _excludedBytes -= _ramBytes;
        _mayLeaveOut = leftOutLimit - _excludedBytes;
        if (_excludedBytes > leftOutLimit)
        {
            Refusal = RamView.Blame(TmStatus.Error, FaultReason.RamLeftOut, leftOutLimit, _excludedBytes);
        }

        uint useful = Larger(EnoughSlices, _ramBytes / LargeRamSlice);
        _ramSlice = Parts(Parts(_ramBytes, mostSlices < useful ? Larger(mostSlices, 2) : useful), RamTest.WindowSize) * RamTest.WindowSize;
        Slices = Parts(_ramBytes, _ramSlice);
        bool software = (scheduler.Options & SchedulerOptions.SoftwareCrc) != 0;
        _flashSlice = Larger(Parts(_flashSections, Slices), software ? SmallestSoftwareFlashSlice : SmallestFlashSlice);
        _flashLeft = _flashSections;
        _sliceSeal = ~(_ramBytes + _ramSlice + _flashLeft);
        _passSeal = ~(_flashSections + _flashSlice + _mayLeaveOut);
    }

    /// <summary>Why no pass can run, or null.</summary>
    public Fault Refusal { get; }

    public uint Slices { get; }

    public uint FlashBytes { get; }

    public uint RamBytesTested => _ramJob == null ? 0 : _ramBytes + RamTest.WindowSize - Skipped;

    public uint RamBytesLeftOut => _ramJob == null ? 0 : _excludedBytes + Skipped;

    /// <summary>What DMA kept from the last pass, or from this one if that is more already.</summary>
    private uint Skipped
    {
        get
        {
            uint skipped = Larger(_skippedBytes, _ramJob[Job.LeftOut]);
            return skipped < _ramBytes ? skipped : _ramBytes;
        }
    }

    /// <summary>Tests the next slice, at the time <paramref name="now"/>. Null if it passed.</summary>
    public Fault RunSlice(uint now)
    {
        uint bytes = _ramBytes, count = _ramSlice, first = _ramDone, flashLeft = _flashLeft;
        if (_sliceSeal != ~(bytes + count + first + flashLeft))
        {
            return Corrupted();
        }

        uint token = _token += Abi.TokenStep;
        Fault fault;
        if (flashLeft != 0 && (fault = TestFlash(flashLeft, token)) != null)
        {
            return fault;
        }

        bool isLast = bytes - first <= count;
        count = isLast ? bytes - first : count;
        uint echo = Native.SweepRam(_ramJob, first, count, token) ^ Abi.SignatureSweep;
        if (echo != token + first + count)
        {
            fault = new Fault(ModuleId.Ram);
            return RamView.Blame(fault, fault.SetFromKernel(_ramJob, token + first + count, echo));
        }

        if (isLast)
        {
            return EndPass(now, first);
        }

        _ramDone = first + count;
        _sliceSeal -= count;
        return null;
    }

    private static uint Parts(uint whole, uint part) => (whole + part - 1) / part;

    private static uint Larger(uint a, uint b) => a > b ? a : b;

    private Fault TestFlash(uint left, uint token)
    {
        uint sections = _flashSections, count = _flashSlice;
        if (_passSeal != ~(sections + count + _mayLeaveOut))
        {
            return Corrupted();
        }

        count = left < count ? left : count;
        uint echo = CrcDriver.Test(_flashJob, sections - left, count, token) ^ Abi.SignatureFlash;
        if (echo != token + count)
        {
            return FlashView.Blame(_flash.Fault, _flash.Stick(token + count, echo));
        }

        _flashLeft = left - count;
        _sliceSeal += count;
        return null;
    }

    private Fault EndPass(uint now, uint ramDone)
    {
        uint sections = _flashSections;
        if (_passSeal != ~(sections + _flashSlice + _mayLeaveOut) || _flashLeft != 0)
        {
            return Corrupted();
        }

        TmStatus status = _lines.Run();
        if (status != TmStatus.Passed)
        {
            return LinesView.Blame(_lines.Fault, status);
        }

        uint skipped = _ramJob[Job.LeftOut] + _lines.BytesLeftOut;
        if (skipped > _mayLeaveOut)
        {
            return RamView.Blame(TmStatus.Error, FaultReason.RamLeftOut, _excludedBytes + _mayLeaveOut, _excludedBytes + skipped);
        }

        // The first pass has had no time to come back to what DMA was using. That is reported, but is no fault yet.
        _skippedBytes = skipped + (Count.Passes == 0 ? _ramJob[_ramJob.Length - Abi.SweepWords] : 0);
        _sliceSeal += ramDone - sections;
        _ramDone = 0;
        _flashLeft = sections;
        Count.Note(now);
        return null;
    }

    private Fault Corrupted() => RamView.Blame(TmStatus.Error, FaultReason.StateCorrupted);
}
