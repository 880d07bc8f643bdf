using System.Buffers.Binary;
using NfClassB.Images;
using NfClassB.Images.Formats;
using NfClassB.Tests.Device;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Deployment;

/// <summary>The edit-deploy loop: a stamped board gets other assemblies, and no new stamp.</summary>
public class RedeployTests
{
    private const uint Booter = 0x08000000, Deployed = 0x080A0000, Data = 0x08100000;
    private const int Sector = 0x20000;

    private static readonly byte[] Mscorlib = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "mscorlib.pe"));
    private static readonly byte[] Library = Assembly(5000, seed: 1);
    private static readonly uint Application = Deployed + (uint)(Mscorlib.Length + Library.Length);

    /// <summary>What a deploy erases.</summary>
    public enum Erased
    {
        /// <summary>nanoCLR on a 2 MiB chip: the first bank's deployment sectors.</summary>
        FirstBank,

        /// <summary>nanoCLR on a chip with one bank.</summary>
        AllWithTable,

        /// <summary>An SWD programmer.</summary>
        WrittenSectors,
    }

    [Fact]
    public void A_stamped_board_is_tested_against_the_table()
    {
        using Bench bench = Stamped(9000);
        bench.Scheduler.Options = SchedulerOptions.AcceptUnstampedFirmware;
        AssertPasses(bench, FlashReference.CrcTable);
    }

    [Fact]
    public void Deploying_the_stamped_assemblies_again_changes_nothing()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(9000, seed: 2));
        AssertPasses(bench, FlashReference.CrcTable);
    }

    [Theory]
    [InlineData(9000, 9000, Erased.FirstBank)]
    [InlineData(9000, 20001, Erased.FirstBank)]
    [InlineData(9000, 300, Erased.FirstBank)]
    [InlineData(9000, 1376, Erased.FirstBank)]
    [InlineData(120000, 300, Erased.FirstBank)]
    [InlineData(120000, 300, Erased.WrittenSectors)]
    public void A_deploy_is_no_false_alarm_and_is_reported(int stampedSize, int deployedSize, Erased erase)
    {
        using Bench bench = Stamped(stampedSize);
        Deploy(bench, erase, Assembly(deployedSize, seed: 3));
        AssertPasses(bench, FlashReference.AssemblyHeaders);
        AssertCovers(bench, Deployed, Application + (uint)deployedSize - 1);
    }

    [Fact]
    public void What_an_unstamped_deploy_left_behind_is_no_false_alarm()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.WrittenSectors, Assembly(120000, seed: 3));
        Deploy(bench, Erased.WrittenSectors, Assembly(300, seed: 4));
        AssertPasses(bench, FlashReference.AssemblyHeaders);
        AssertCovers(bench, Deployed + Sector, Application + 120000 - 1);
    }

    [Fact]
    public void What_is_left_of_longer_stamped_assemblies_is_still_tested()
    {
        using Bench bench = Stamped(120000);
        Deploy(bench, Erased.WrittenSectors, Assembly(300, seed: 3));
        AssertCovers(bench, Deployed + Sector, Application + 120000 - 1);
    }

    [Fact]
    public void A_deploy_that_changes_only_an_earlier_assembly_is_no_false_alarm()
    {
        using Bench bench = Stamped(9000);
        bench.Chip.Flash.Erase(Deployed, Sector);
        bench.Chip.Flash.Write(Deployed, [.. Mscorlib, .. Assembly(5000, seed: 7), .. Assembly(9000, seed: 2)]);
        AssertPasses(bench, FlashReference.AssemblyHeaders);
    }

    [Theory]
    [InlineData(120)]
    [InlineData(0x200000)]
    public void A_header_whose_size_cannot_be_is_no_assembly(int size)
    {
        using Bench bench = Stamped(9000);
        byte[] application = Assembly(7000, seed: 3);
        BinaryPrimitives.WriteInt32LittleEndian(application.AsSpan(100), size);
        application.AsSpan(8, 4).Clear();
        BinaryPrimitives.WriteUInt32LittleEndian(application.AsSpan(8), RuntimeCrc.Of(application.AsSpan(0, 124)));
        Deploy(bench, Erased.FirstBank, application);
        Assert.Equal((TmStatus.Failed, FlashReference.CrcTable), (bench.TestAll(ModuleId.Flash), bench.Scheduler.FlashReference));
    }

    [Fact]
    public void Dropping_the_last_assembly_is_no_false_alarm()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, []);
        AssertPasses(bench, FlashReference.AssemblyHeaders);
    }

    [Fact]
    public void Any_flipped_bit_in_a_deployed_assembly_fails_at_start_up()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(7000, seed: 3));
        uint[] headerWords = [.. Enumerable.Range(0, 31).Select(word => Application + ((uint)word * 4))];
        foreach (uint address in headerWords.Concat([Deployed, Deployed + 20000, Application - 4, Application + 3000, Application + 6996]))
        {
            using IDisposable flip = bench.Inject($"flash:0x{address:X8}:{address / 4 % 32}:flip");
            Assert.True(bench.TestAll(ModuleId.Flash) == TmStatus.Failed, $"0x{address:X8}");
        }

        AssertPasses(bench, FlashReference.AssemblyHeaders);
    }

    [Fact]
    public void A_damaged_assembly_is_named_and_not_the_first_stale_slot()
    {
        using Bench bench = Stamped(9000);
        bench.Chip.Flash.Erase(Deployed, Sector);
        bench.Chip.Flash.Write(Deployed, [.. Library, .. Mscorlib]);
        bench.Inject($"flash:0x{Deployed + 20000:X8}:0:flip");
        AssertFails(bench, FaultReason.AssemblyCorrupt, Deployed + (uint)Library.Length);
    }

    [Theory]
    [InlineData(SchedulerOptions.None)]
    [InlineData(SchedulerOptions.SoftwareCrc)]
    public void A_bit_that_flips_later_fails_at_its_section_even_after_configuring_again(SchedulerOptions options)
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(7000, seed: 3));
        bench.Scheduler.Options = options;
        MemConfig config = bench.Scheduler.CreateFlashConfig(7);
        MemoryModule flash = bench.Module(ModuleId.Flash).Start(config);
        Assert.Equal(TmStatus.Passed, flash.RunPass());
        Assert.Equal(TmStatus.NotTested, flash.Reset());

        bench.Inject("flash:0x080AA410:9:flip");
        Assert.Equal(TmStatus.Failed, flash.RunPass());
        Assert.Equal((FaultReason.FlashCorrupt, 0x080AA400u), (bench.Fault.Reason, bench.Fault.Address));
        Assert.Equal(TmStatus.Failed, flash.Start(config).RunPass());
    }

    [Theory]
    [InlineData(Booter + 0x400)]
    [InlineData(Data)]
    public void Firmware_and_stamped_data_are_still_held_to_the_table(uint section)
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(7000, seed: 3));
        bench.Scheduler.Options = SchedulerOptions.AcceptUnstampedFirmware;
        bench.Inject($"flash:0x{section + 8:X8}:1:flip");
        AssertFails(bench, FaultReason.FlashCorrupt, section);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(0, 17, 31)]
    public void A_damaged_slot_is_not_taken_for_a_deploy(params int[] bits)
    {
        using Bench bench = Stamped(9000);
        Array.ForEach(bits, bit => bench.Inject($"flash:0x{Bench.Table + (0x280 * 4):X8}:{bit}:flip"));
        AssertFails(bench, FaultReason.FlashCorrupt, Deployed);
    }

    [Fact]
    public void An_erased_table_fails_as_never_stamped_by_default()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.AllWithTable, Assembly(7000, seed: 3));
        AssertFails(bench, FaultReason.FlashNeverStamped, Booter);
    }

    [Fact]
    public void An_erased_table_is_accepted_on_request_and_later_damage_still_fails()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.AllWithTable, Assembly(7000, seed: 3));
        bench.Scheduler.Options = SchedulerOptions.AcceptUnstampedFirmware;
        AssertPasses(bench, FlashReference.FirstReading);

        bench.Inject("flash:0x08000408:1:flip");
        Assert.Equal(TmStatus.NotTested, bench.Module(ModuleId.Flash).Reset());
        Assert.Equal(TmStatus.Failed, bench.Module(ModuleId.Flash).RunPass());
        Assert.Equal(Booter + 0x400, bench.Fault.Address);
    }

    [Fact]
    public void A_damaged_assembly_fails_even_when_an_erased_table_is_accepted()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.AllWithTable, Assembly(7000, seed: 3));
        bench.Scheduler.Options = SchedulerOptions.AcceptUnstampedFirmware;
        bench.Inject($"flash:0x{Application + 1000:X8}:1:flip");
        AssertFails(bench, FaultReason.AssemblyCorrupt, Application);
    }

    [Fact]
    public void A_partly_erased_table_is_never_accepted()
    {
        using Bench bench = Stamped(9000);
        bench.Chip.Flash.Erase(Bench.Table, 64);
        bench.Scheduler.Options = SchedulerOptions.AcceptUnstampedFirmware;
        AssertFails(bench, FaultReason.FlashNeverStamped, Booter);
    }

    [Fact]
    public void A_subset_whose_start_the_caller_moves_loses_its_learned_crcs()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(7000, seed: 3));
        MemSubset deployed = Subsets(bench).Single(subset => subset.StartAddr == Deployed);
        deployed.Next = null;
        deployed.StartAddr += 0x400;
        bench.Module(ModuleId.Flash).Start(new(deployed, 1));
        Assert.Equal(FlashReference.CrcTable, bench.Scheduler.FlashReference);
    }

    [Fact]
    public void A_subset_that_the_caller_moves_goes_back_to_the_table()
    {
        using Bench bench = Stamped(9000);
        Deploy(bench, Erased.FirstBank, Assembly(7000, seed: 3));
        AssertPasses(bench, FlashReference.AssemblyHeaders);
        MemSubset deployed = Subsets(bench).Single(subset => subset.StartAddr == Deployed);
        deployed.Next = null;
        deployed.EndAddr = Deployed + 0x7FF;
        Assert.Equal(TmStatus.Passed, bench.Module(ModuleId.Flash).Start(new(deployed, 9)).Run());
        Assert.Equal(FlashReference.CrcTable, bench.Scheduler.FlashReference);
    }

    private static Bench Stamped(int applicationSize)
    {
        MemoryImage image = KernelImage.Shipped.ToMemoryImage();
        image.Add(Booter, Noise(3000, seed: 5), "booter");
        image.Add(Deployed, [.. Mscorlib, .. Library, .. Assembly(applicationSize, seed: 2)], "assemblies");
        image.Add(Data, Noise(100, seed: 6), "data");
        return new(Stamper.Stamp(image, BoardFile.Load()).Image);
    }

    private static void Deploy(Bench bench, Erased erase, byte[] application)
    {
        byte[] all = [.. Mscorlib, .. Library, .. application];
        bench.Chip.Flash.Erase(Deployed, erase switch
        {
            Erased.FirstBank => 3 * Sector,
            Erased.AllWithTable => 11 * Sector,
            _ => (all.Length + Sector - 1) / Sector * Sector,
        });
        bench.Chip.Flash.Write(Deployed, all);
    }

    private static IEnumerable<MemSubset> Subsets(Bench bench)
    {
        for (MemSubset subset = bench.Scheduler.CreateFlashConfig(1).Subset; subset != null; subset = subset.Next)
        {
            yield return subset;
        }
    }

    private static void AssertCovers(Bench bench, uint start, uint end) =>
        Assert.Contains(Subsets(bench), subset => subset.StartAddr <= start && subset.EndAddr >= end);

    private static void AssertPasses(Bench bench, FlashReference reference)
    {
        Assert.True(bench.TestAll(ModuleId.Flash) == TmStatus.Passed, bench.Fault.ToString());
        Assert.Equal(reference, bench.Scheduler.FlashReference);
    }

    private static void AssertFails(Bench bench, FaultReason reason, uint address) =>
        Assert.Equal((TmStatus.Failed, reason, address), (bench.TestAll(ModuleId.Flash), bench.Fault.Reason, bench.Fault.Address));

    private static byte[] Noise(int size, int seed)
    {
        byte[] bytes = new byte[size];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    /// <summary>Noise under a valid .pe header, padded as a deploy pads it.</summary>
    private static byte[] Assembly(int size, int seed)
    {
        byte[] bytes = Noise(size, seed);
        "NFMRK1\0\0\0\0\0\0"u8.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(100), size);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(12), RuntimeCrc.Of(bytes.AsSpan(124)));
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(8), RuntimeCrc.Of(bytes.AsSpan(0, 124)));
        Array.Resize(ref bytes, (size + 3) & ~3);
        return bytes;
    }
}
