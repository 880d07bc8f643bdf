using System.Text.Json;
using NfClassB.Images;
using NfClassB.Tests.Serial;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Emulation;

/// <summary>Given an ELF file, <c>emulate</c> and <c>monitor</c> show addresses by symbol.</summary>
public sealed class SymbolTests : ImageTest
{
    private static readonly uint[] Crash = [0x30000000, 1];

    private static string Elf => BareImage.Build("steps.c");

    private static uint Main => ElfFile.Load(Elf).Symbols["main"].Address;

    private static uint Variable => ElfFile.Load(Elf).Symbols["nfcb_host_arguments"].Address;

    [Fact]
    public void A_crash_is_shown_by_its_function()
    {
        Assert.Matches(@"Failed at .*DataBusError at PC 0x\w{8} \(main\+0x\w+\), address 0x30000000\.", Emulate("steps.c", Crash).Output);
        Assert.StartsWith("main+0x", Text(Emulate("steps.c", Crash, "--json").Json, "pcSymbol"));
    }

    [Fact]
    public void An_image_without_symbols_takes_them_from_its_own_elf_file_and_no_other()
    {
        string hex = Copy("image.hex", "-O", "ihex");
        ToolResult Run(string elf) => Tool.NfClassB("emulate", hex, Orders(Crash), "--elf", elf, "--json");
        Assert.StartsWith("main+0x", Text(Run(Elf).Json, "pcSymbol"));

        ToolResult stale = Run(BareImage.Build("firmware.c"));
        Assert.Null(Text(stale.Json, "pcSymbol"));
        Assert.Contains("not those of the image", stale.Error);
        Assert.Equal(2, Run(hex).ExitCode);
    }

    [Theory]
    [InlineData("_ZN6Heater4StepEv", "(Heater::Step+0x")]
    [InlineData("x$0\u001B[2J\u202E\nPassed: [red]{0}", @"(x$0\x1B[2J\u202E\x0APassed: [red]{0}+0x")]
    public void A_symbol_s_name_is_text(string name, string shown)
    {
        string elf = Copy("renamed.elf", "--redefine-sym", $"main={name}");
        Assert.Contains(shown, Tool.NfClassB("emulate", elf, Orders(Crash)).Output);
    }

    [Fact]
    public void The_monitor_names_a_reported_cell_and_a_reported_crash()
    {
        string script = "Ready.\nTest passed,My.Tests.Adds.0,1\n"
            + $"NfClassB FAILED module=ram reason=400 address=0x{Variable + 8:X8} expected=0x00000000 actual=0x00000008\n"
            + $"NfClassB FAILED module=cpu reason=560 address=0x{Main + 2:X8} expected=0x00000000 actual=0x00010000\nDone.\n";
        using var board = new ServedBoard(PathOf("port"), script);
        string[] command = ["monitor", PathOf("port"), "--restart", "--seconds", "60", "--elf", Elf];
        string output = Tool.NfClassB(command).Output;
        Assert.Contains($"reason RamCell, address 0x{Variable + 8:X8} (nfcb_host_arguments+0x8)", output);
        Assert.Matches(@"\*\*\* The core took a HardFault.* \(main\+0x2\)", output);

        JsonElement json = Tool.NfClassB([.. command, "--json"]).Json;
        Assert.Equal("nfcb_host_arguments+0x8", Text(json, "addressSymbol"));
        Assert.Equal([null, "main+0x2"], Each(json, "failures", "pcSymbol"));
    }

    private string Copy(string name, params string[] options)
    {
        Tool.Run("arm-none-eabi-objcopy", [.. options, Elf, PathOf(name)]).Succeeded();
        return PathOf(name);
    }
}
