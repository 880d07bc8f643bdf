using NfClassB.VirtualBoard;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.Runtime;

/// <summary>
/// The short cut of a fast run. The kernels spend nearly all their time in a few routines that go through memory and leave it as
/// it was. Once such a routine has passed with some arguments, a later call with the same returns what it returned, and takes
/// the time that it took, without running. All that calls those routines still runs.
/// </summary>
internal sealed class ShortCut
{
    private const int MostRemembered = 1 << 20;

    private static readonly string[] RamRoutines = ["nfcb_march", "nfcb_words_even", "nfcb_words_odd", "nfcb_far_pairs"];
    private static readonly string[] CrcRoutines = ["nfcb_crc_hardware", "nfcb_crc_software"];

    // Longer than any call of a kernel, so that a fault never strikes during work that was skipped.
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(250);

    private readonly Stm32F4 _chip;
    private readonly Dictionary<Call, Outcome> _passed = [];
    private readonly HashSet<uint> _watchedReturns = [];
    private readonly List<IDisposable> _probes = [];
    private (Call Call, uint ReturnsTo, long Began)? _underWay;
    private TimeSpan? _endsAt;

    public ShortCut(KernelHost host)
    {
        _chip = host.Board;
        _chip.WasReset += _ => _underWay = null;
        foreach (string routine in RamRoutines.Concat(CrcRoutines))
        {
            (uint entry, bool isCrc) = (host.Image.Symbol(routine).Address, CrcRoutines.Contains(routine));
            _probes.Add(_chip.Core.Probe(entry, () => OnEntry(entry, isCrc)));
        }
    }

    /// <summary>How many of the core's instructions were not run.</summary>
    public long Skipped { get; private set; }

    /// <summary>A finished run on the same board and kernels. What has passed there counts as passed here.</summary>
    public ShortCut? Earlier { get; set; }

    private CoreRegisters Registers => _chip.Core.Registers;

    /// <summary>From a little before this time on, all is run as in a plain run.</summary>
    public void EndAt(TimeSpan time) => _endsAt = _endsAt < time - Margin ? _endsAt : time - Margin;

    private void OnEntry(uint entry, bool isCrc)
    {
        // A fault that nobody has announced was injected into the chip directly.
        if (_chip.Now >= _endsAt || (_endsAt is null && _chip.HasFaults))
        {
            _probes.ForEach(probe => probe.Dispose());
            return;
        }

        (var call, uint returnsTo) = (new Call(entry, Registers[R0], Registers[R1], isCrc ? null : Registers[R3]), Registers[Lr]);
        if (!Boot.IsCurrent || (isCrc && !_chip.Description.Flash.Contains(call.First)))
        {
            return;
        }

        if ((_passed.GetValueOrDefault(call) ?? Earlier?._passed.GetValueOrDefault(call)) is Outcome known
            && FlashReadBy(call).SequenceEqual(known.Flash))
        {
            Registers[R0] = known.Result;
            Registers.Jump(returnsTo);
            Boot.Current.Owe(known.Instructions);
            Skipped += known.Instructions;
            return;
        }

        _underWay = (call, returnsTo, _chip.Core.Instructions);
        if (_watchedReturns.Add(returnsTo))
        {
            _probes.Add(_chip.Core.Probe(returnsTo, () => OnReturn(returnsTo)));
        }
    }

    private void OnReturn(uint address)
    {
        if (_underWay is var (call, returnsTo, began) && returnsTo == address)
        {
            // A test of RAM returns the address at which to go on. It has got nowhere if an interrupt came first, and 0 is a failure.
            _underWay = null;
            if ((call.Options is null || Registers[R0] > call.First) && _passed.Count < MostRemembered)
            {
                _passed[call] = new(Registers[R0], _chip.Core.Instructions - began, FlashReadBy(call).ToArray());
            }
        }
    }

    private ReadOnlySpan<byte> FlashReadBy(Call call) => call.Options is null ? _chip.Flash.Block.Slice(call.First, (int)call.Second) : [];

    /// <param name="Options">Null for a CRC, whose other two arguments are an address and a size.</param>
    private readonly record struct Call(uint Entry, uint First, uint Second, uint? Options);

    private sealed record Outcome(uint Result, long Instructions, byte[] Flash);
}
