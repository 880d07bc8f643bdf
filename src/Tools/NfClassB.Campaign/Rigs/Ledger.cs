using NfClassB.Images;
using NfClassB.VirtualBoard;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.Campaign;

/// <summary>Watches the core for the test kernels that really run, whatever the managed code believes.</summary>
internal sealed class Ledger : IDisposable
{
    public const string FlashKernel = "nfcb_test_flash", RamKernel = "nfcb_test_ram";

    private const string AddressLineKernel = "nfcb_test_address_lines";

    // The layout of an nfcb_job, in native/common/nfcb.h.
    private const uint CountOffset = 32, RangesOffset = 36, RangeSize = 12, MostRanges = 256, RamSectionSize = 128;

    private readonly Stm32F4 _chip;
    private readonly List<IDisposable> _probes;

    public Ledger(KernelHost host)
    {
        _chip = host.Board;
        _probes =
        [
            .. host.Image.Symbols.Where(symbol => symbol.Value.IsFunction && symbol.Key.StartsWith("nfcb_test_", StringComparison.Ordinal))
                .Select(kernel => _chip.Core.Probe(kernel.Value.Address, () => Record(kernel.Key))),
        ];
    }

    /// <summary>In the order that it was done.</summary>
    public List<Work> Done { get; } = [];

    public long Calls { get; private set; }

    /// <summary>Each piece of work with the one that its kernel did next.</summary>
    public static IEnumerable<(Work, Work)> Successions(IEnumerable<Work> done) =>
        done.GroupBy(work => work.Kernel).SelectMany(kernel => kernel.Zip(kernel.Skip(1)));

    public void Dispose() => _probes.ForEach(probe => probe.Dispose());

    private void Record(string kernel)
    {
        CoreRegisters registers = _chip.Core.Registers;
        Calls++;
        Done.AddRange(kernel switch
        {
            FlashKernel or RamKernel => Sections(registers[R0], kernel == RamKernel ? RamSectionSize : FlashLayout.SectionSize, registers[R1], registers[R2])
                .Select(section => new Work(kernel, section)),
            AddressLineKernel => [new(kernel, new(registers[R1], registers[R1] | registers[R2]))],
            _ => [new(kernel, default)],
        });
    }

    private IEnumerable<AddressRange> Sections(uint job, uint sectionSize, uint first, uint count)
    {
        for (uint range = 0; range < Math.Min(_chip.Read32(job + CountOffset), MostRanges); range++)
        {
            uint at = job + RangesOffset + (range * RangeSize), start = _chip.Read32(at), size = _chip.Read32(at + 4);
            uint sections = (uint)(((long)size + sectionSize - 1) / sectionSize);
            for (; first < sections && count > 0; first++, count--)
            {
                yield return new(start + (first * sectionSize), start + Math.Min((first + 1) * sectionSize, size) - 1);
            }

            first -= Math.Min(first, sections);
        }
    }
}
