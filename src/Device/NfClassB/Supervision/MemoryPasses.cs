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
    private const uint SmallestFlashSlice = 160;
    private const uint SmallestSoftwareFlashSlice = 32;

    public readonly PassCount Count = new();
    public readonly SupervisedModule FlashView;
    public readonly SupervisedModule RamView;
    public readonly SupervisedModule LinesView;

    private readonly FlashTest _flash;
    private readonly AddressLineTest _lines;
    private readonly uint[] _flashJob;
    private readonly uint[] _ramJob;

    // Invariant: the seal is the inverse of the sum of the seven fields above it.
    private readonly uint _slices;
    private readonly uint _flashSections;
    private readonly uint _flashSlice;
    private readonly uint _ramBytes;
    private readonly uint _ramSlice;
    private readonly uint _mayLeaveOut;
    private uint _next;
    private uint _seal;

    private readonly uint _excludedBytes;
    private uint _skippedBytes;
    private uint _token;

    /// <summary>Has the scheduler find and accept the subsets, and takes over its jobs. <see cref="Refusal"/> says if it did not.</summary>
    public MemoryPasses(Board board, Scheduler scheduler, MemoryRange[] excluded, uint leftOutLimit, uint stepsPerPass)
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

        foreach (MemoryRange range in board.Ram)
        {
            _excludedBytes += range.Size;
        }

        // The backup buffer is in no subset, and each slice tests it.
        _excludedBytes -= _ramBytes + RamTest.WindowSize;
        _mayLeaveOut = leftOutLimit - _excludedBytes;
        if (_excludedBytes > leftOutLimit)
        {
            Refusal = RamView.Blame(TmStatus.Error, FaultReason.RamLeftOut, leftOutLimit, _excludedBytes);
        }

        uint useful = Larger(EnoughSlices, _ramBytes / LargeRamSlice);
        _ramSlice = Parts(Parts(_ramBytes, stepsPerPass < useful ? Larger(stepsPerPass, 2) : useful), RamTest.WindowSize) * RamTest.WindowSize;
        _slices = Parts(_ramBytes, _ramSlice);
        bool software = (scheduler.Options & SchedulerOptions.SoftwareCrc) != 0;
        _flashSlice = Larger(Parts(_flashSections, _slices), software ? SmallestSoftwareFlashSlice : SmallestFlashSlice);
        _seal = ~(_slices + _flashSections + _flashSlice + _ramBytes + _ramSlice + _mayLeaveOut);
    }

    /// <summary>Why no pass can run, or null.</summary>
    public Fault Refusal { get; }

    public uint Slices => _slices;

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
        uint slice = _next;
        if (_seal != ~(_slices + _flashSections + _flashSlice + _ramBytes + _ramSlice + _mayLeaveOut + slice))
        {
            return RamView.Blame(TmStatus.Error, FaultReason.StateCorrupted);
        }

        uint token = _token += Abi.TokenStep;
        uint first = slice * _flashSlice;
        uint count;
        uint echo;
        if (first < _flashSections)
        {
            count = _flashSections - first < _flashSlice ? _flashSections - first : _flashSlice;
            echo = CrcDriver.Test(_flashJob, first, count, token) ^ Abi.SignatureFlash;
            if (echo != token + count)
            {
                return FlashView.Blame(_flash.Fault, _flash.Stick(token + count, echo));
            }
        }

        first = slice * _ramSlice;
        count = _ramBytes - first < _ramSlice ? _ramBytes - first : _ramSlice;
        echo = Native.SweepRam(_ramJob, first, count, token) ^ Abi.SignatureSweep;
        if (echo != token + count)
        {
            var fault = new Fault(ModuleId.Ram);
            return RamView.Blame(fault, fault.SetFromKernel(_ramJob, token + count, echo));
        }

        if (_ramJob[Job.LeftOut] > _mayLeaveOut)
        {
            return LeftOut(_ramJob[Job.LeftOut]);
        }

        // The seal is adjusted, not computed afresh, so that it cannot absorb a bit that flipped during the test.
        _next = slice + 1;
        _seal--;
        return slice + 1 == _slices ? EndPass(now) : null;
    }

    private static uint Parts(uint whole, uint part) => (whole + part - 1) / part;

    private static uint Larger(uint a, uint b) => a > b ? a : b;

    private Fault EndPass(uint now)
    {
        TmStatus status = _lines.Run();
        if (status != TmStatus.Passed)
        {
            return LinesView.Blame(_lines.Fault, status);
        }

        uint skipped = _ramJob[Job.LeftOut] + _lines.BytesLeftOut;
        if (skipped > _mayLeaveOut)
        {
            return LeftOut(skipped);
        }

        // The first pass has had no time to come back to what DMA was using. That is reported, but is no fault yet.
        _skippedBytes = skipped + (Count.Passes == 0 ? _ramJob[_ramJob.Length - Abi.SweepWords] : 0);
        _seal += _slices;
        _next = 0;
        Count.Note(now);
        return null;
    }

    private Fault LeftOut(uint skipped) =>
        RamView.Blame(TmStatus.Error, FaultReason.RamLeftOut, _excludedBytes + _mayLeaveOut, _excludedBytes + skipped);
}
