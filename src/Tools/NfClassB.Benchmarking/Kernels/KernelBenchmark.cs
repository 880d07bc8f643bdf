using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Benchmarking;

/// <summary>Measures a build of the kernels, as the real scheduler calls them on a hosted board.</summary>
internal sealed class KernelBenchmark : IDisposable
{
    // Each rate is that of one call of this size, the call's own cost included. ST's longer flash call has 17 KiB too.
    private const uint FlashStart = 0x08020000, FlashKiB = 17, RamStart = 0x20010000, RamBytes = 16 * 1024;
    private const uint Window = 32, Block = 16;
    private const string MaskedKey = "maxMaskedCycles";

    private const uint RccAhb1Enr = 0x40023830, CrcEn = 1 << 12, DmaEn = 3 << 21, EthMacEn = 1 << 25;
    private const uint RccApb1Enr = 0x40023840, WwdgEn = 1 << 11, NvicIcer0 = 0xE000E180, WwdgInterrupt = 1;
    private const uint Dma2Stream7 = 0x400264B8, SxCr = 0, SxNdtr = 4, SxPar = 8, SxM0ar = 12, SxM1ar = 16;
    private const uint SxCrSendDoubleBuffered = (1 << 18) | (1 << 10) | (1 << 8) | (1 << 6) | 1, GpioEOdr = 0x40021014;

    private readonly HostedBoard _board;
    private readonly KernelMeter _meter;
    private readonly Scheduler _scheduler;

    private KernelBenchmark(KernelImage kernels, int waitStates)
    {
        _board = new(BoardFile.Load(), kernels: kernels);
        _meter = new(_board.Chip.Core, waitStates);
        _scheduler = new(_board.Device);

        // The slow case: the RAM test has all 16 DMA streams to look at, and the flash test has the CRC unit to switch on and off.
        Chip.Write32(RccAhb1Enr, (Chip.Read32(RccAhb1Enr) | DmaEn | EthMacEn) & ~CrcEn);
        _scheduler.Init();
    }

    private delegate StlStatus Call(out TmStatus status);

    private Stm32F4 Chip => _board.Chip;

    public static IReadOnlyList<Figure> Run(KernelImage kernels)
    {
        Figure[] At(int waitStates)
        {
            using var benchmark = new KernelBenchmark(kernels, waitStates);
            return benchmark.Measure(kernels);
        }

        double masked = At(CycleModel.WaitStatesAt168MHz).Single(figure => figure.Key == MaskedKey).Value;
        return [.. At(CycleModel.WaitStatesAt84MHz), new("maxMaskedMicrosecondsAt168MHz", Math.Ceiling(masked * 100 / 168) / 100)];
    }

    /// <summary>The power-on test and the storing of its result, which run before any benchmark app can.</summary>
    public static Cost PowerOn(KernelImage kernels)
    {
        using var board = new HostedBoard(BoardFile.Load(), kernels: kernels);
        return new KernelMeter(board.Chip.Core).Measure(board.Host.Restart);
    }

    public void Dispose() => _board.Dispose();

    private Figure[] Measure(KernelImage kernels)
    {
        Cost cpu = Time(_scheduler.RunCpuTM1L) + Time(_scheduler.RunCpuTM7) + Time(_scheduler.RunCpuTMCB);
        Cost ram = TimeRam(RamBytes).Per(RamBytes / Block);
        Cost hardware = TimeFlash(SchedulerOptions.None).Per(FlashKiB);
        Cost software = TimeFlash(SchedulerOptions.SoftwareCrc).Per(FlashKiB);
        RunBesideDma();
        RunSupervisor();
        FailEachWay();

        // The supervisor's own pass over RAM calls the manual's kernels from several levels down.
        _meter.StackBytes.Remove(kernels.Symbol("nfcb_sweep_ram").Address & ~1u, out uint sweepStack);
        Figure[] sizes = CodeSizes.Of(kernels);
        return
        [
            new("ramCyclesPer16Bytes", ram, StFigures.RamCyclesPer16Bytes, 300),
            new(MaskedKey, _meter.LongestMasked, StFigures.MaxMaskedCycles, 336),
            new("flashHardwareCyclesPerKiB", hardware, StFigures.FlashHardwareCyclesPerKiB, 1410),
            new("flashSoftwareCyclesPerKiB", software, StFigures.FlashSoftwareCyclesPerKiB, 7800),
            new("cpuCycles", cpu, StFigures.CpuCycles, 1900),
            sizes[0],
            new("nativeStackBytes", _meter.StackBytes.Values.Max(), StFigures.NativeStackBytes),
            new("ramSweepStackBytes", sweepStack, StFigures.NativeStackBytes),
            .. sizes[1..],
        ];
    }

    /// <summary>A call that does not give the expected status has not done the work, so its time would mean nothing.</summary>
    private Cost Time(Call call, TmStatus expected = TmStatus.Passed) => _meter.Measure(() =>
    {
        if (call(out TmStatus status) != StlStatus.Ok || status != expected)
        {
            throw new InvalidOperationException($"A measured call gave {status}, not {expected}: {_scheduler.LastFault}");
        }
    });

    private Cost TimeRam(uint bytes, TmStatus expected = TmStatus.Passed)
    {
        ConfigureRam(bytes);
        return Time(_scheduler.RunRamTM, expected);
    }

    private void ConfigureRam(uint bytes)
    {
        _scheduler.InitRam(out _);
        _scheduler.ConfigureRam(out _, new(new(RamStart, RamStart + bytes - 1), MemConfig.AllSections));
    }

    private Cost TimeFlash(SchedulerOptions options, TmStatus expected = TmStatus.Passed)
    {
        _scheduler.Options = options;
        _scheduler.InitFlash(out _);
        _scheduler.ConfigureFlash(out _, new(new(FlashStart, FlashStart + (FlashKiB * 1024) - 1), MemConfig.AllSections));
        return Time(_scheduler.RunFlashTM, expected);
    }

    /// <summary>Runs the rest of the kernels, and the guard's interrupt, with a safe output on every port. The guard stays armed.</summary>
    private void RunSupervisor()
    {
        const int SafetyTimeMs = 1000, Ports = 11, PinsPerPort = 16, Pin = 15;
        const uint RamKept = 1024;
        StockWatchdog.Start(Chip);
        var supervisor = new Supervisor(_board.Device, SafetyTimeMs, (_, _) => { });
        Enumerable.Range(0, Ports).ToList().ForEach(port => supervisor.AddSafeOutput((port * PinsPerPort) + Pin));
        Chip.Description.Ram.ToList().ForEach(ram => supervisor.ExcludeRam(new(ram.Start + RamKept, ram.Size - RamKept)));

        Heartbeat heartbeat = supervisor.AddHeartbeat();
        bool started = supervisor.Start();

        // Long enough for an even and an odd pass.
        for (int step = 0; step < SafetyTimeMs / supervisor.StepMilliseconds; step++)
        {
            Chip.Advance(TimeSpan.FromMilliseconds(supervisor.StepMilliseconds));
            heartbeat.Beat();
            supervisor.Step();
        }

        if (!started || !supervisor.IsRunning)
        {
            throw new InvalidOperationException($"The supervisor failed: {supervisor.Fault}");
        }

        // No more ticks: once latched, each would make the outputs safe again.
        Chip.Write32(NvicIcer0, WwdgInterrupt);
        Chip.Write32(RccApb1Enr, Chip.Read32(RccApb1Enr) & ~WwdgEn);
    }

    /// <summary>
    /// Takes the failure paths, for their stack and masked time: each of a RAM window's 40 checks in turn, then the other tests'.
    /// </summary>
    private void FailEachWay()
    {
        const int MarchStores = 5 * (int)Window / 4;
        int countdown = 0;
        void Disturb(uint address)
        {
            if (address - RamStart < Window && countdown-- == 0)
            {
                Chip.WriteRam(address, [(byte)~Chip.ReadBytes(address, 1)[0]]);
            }
        }

        _meter.Stored += Disturb;
        for (int store = 0; store < MarchStores; store++)
        {
            countdown = store;
            TimeRam(Window, TmStatus.Failed);
        }

        _meter.Stored -= Disturb;
        Fail($"flash:0x{FlashStart:X8}:0:flip", () => TimeFlash(SchedulerOptions.None, TmStatus.Failed));
        Fail("reg:r9:0:stuck1", () => Time(_scheduler.RunCpuTM1L, TmStatus.Failed));
        Fail("reg:msp:2:stuck0", () => Time(_scheduler.RunCpuTM7, TmStatus.Failed));
        Fail("reg:apsr:16:stuck0", () => Time(_scheduler.RunCpuTMCB, TmStatus.Failed));
    }

    private void Fail(string fault, Action run)
    {
        using IDisposable injected = Chip.Inject(FaultSpec.Parse(fault, Chip.Description));
        _board.Host.Call("nfcb_erase_record");
        run();
    }

    /// <summary>A stream with two buffers in the tested RAM takes the deepest path through the DMA check.</summary>
    private void RunBesideDma()
    {
        foreach ((uint register, uint value) in (ReadOnlySpan<(uint, uint)>)
            [
                (SxNdtr, 16), (SxPar, GpioEOdr), (SxM0ar, RamStart + (2 * Window)), (SxM1ar, RamStart + (3 * Window)),
                (SxCr, SxCrSendDoubleBuffered),
            ])
        {
            Chip.Write32(Dma2Stream7 + register, value);
        }

        TimeRam(4 * Window);
        Chip.Write32(Dma2Stream7 + SxCr, 0);
        if (_scheduler.RamBytesLeftOut == 0)
        {
            throw new InvalidOperationException("The RAM test did not see the DMA stream.");
        }
    }
}
