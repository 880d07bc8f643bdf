using System.CommandLine;
using NfClassB.Images;

namespace NfClassB.Cli.Stamping;

/// <summary><c>nfclassb board</c>.</summary>
internal static class BoardCommand
{
    // The banks of the FSMC and FMC start here.
    private const uint ExternalMemory = 0x60000000;

    public static Command Create()
    {
        Argument<string> name = new("NAME|FILE")
        {
            Description = $"A board file, or one of {string.Join(", ", BoardFile.BuiltInNames)}.",
            DefaultValueFactory = _ => BoardFile.DefaultName,
        };
        Option<bool> csharp = new("--csharp") { Description = "Print the C# that describes the board to the device." };
        Option<bool> json = new("--json") { Description = "Print the board as a board file, to start your own from." };
        var command = new Command("board", "Check and show a board's description.") { name, csharp, json };
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            BoardDescription board = BoardFile.Load(parsed.GetRequiredValue(name));
            switch (parsed.GetValue(csharp), parsed.GetValue(json))
            {
                case (true, true):
                    throw new InputException("--csharp and --json are two forms of output. Use one of them.");
                case (true, false):
                    output.Write(
                        BoardFile.FindBuiltIn(parsed.GetRequiredValue(name)) is null
                            ? BoardSource.ForApplication(board)
                            : BoardSource.ForLibrary(board));
                    break;
                case (false, true):
                    JsonOutput.Write(output, AsFile(board));
                    break;
                default:
                    Print(output, board);
                    break;
            }

            return ExitCode.Ok;
        });
        return command;
    }

    private static object AsFile(BoardDescription board) => new
    {
        BoardFile.FormatVersion,
        board.Name,
        DeviceId = $"0x{board.DeviceId:X}",
        board.SystemClockHz,
        board.HseHz,
        board.LseHz,
        Flash = new { Start = JsonOutput.Hex(board.Flash.Start), Size = $"0x{board.Flash.Size:X}" },
        FlashAreas = board.FlashAreas.Select(area =>
            new { area.Region.Name, area.Kind, Start = JsonOutput.Hex(area.Region.Start), Size = $"0x{area.Region.Size:X}" }),
        FaultStore = board.FaultStore is MemoryRegion store
            ? new { Start = JsonOutput.Hex(store.Start), Size = $"0x{store.Size:X}" }
            : null,
        Ram = board.Ram
            .Concat(board.BackupRam)
            .Select(ram => new { ram.Name, Start = JsonOutput.Hex(ram.Start), Size = $"0x{ram.Size:X}" }),
        Leds = board.Leds.Select(led => led.ToString()),
        Button = board.Button.ToString(),
        board.DebugUart,
    };

    private static void Print(TextWriter output, BoardDescription board)
    {
        output.WriteLine(board.Name);
        string lse = board.LseHz == 0 ? "no LSE" : $"LSE {board.LseHz} Hz";
        string hse = board.HseHz switch { null => "", 0 => "no HSE, ", uint hz => $"HSE {hz / 1e6} MHz, " };
        output.WriteLine($"  Device ID 0x{board.DeviceId:X3}, system clock {board.SystemClockHz / 1e6} MHz, {hse}{lse}");
        output.WriteLine($"  LEDs {string.Join(' ', board.Leds)}, button {board.Button}, wire protocol on {board.DebugUart}");
        output.WriteLine($"Flash {board.Flash.Range}");
        foreach (FlashArea area in board.FlashAreas)
        {
            output.WriteLine(RangeText.Row(area.Region.Range, $"{area.Kind.ToString().ToLowerInvariant(),-10}  {area.Region.Name}"));
        }

        if (board.FaultStore is MemoryRegion store)
        {
            output.WriteLine(RangeText.Row(store.Range, store.Name));
        }

        output.WriteLine(RangeText.Row(new FlashLayout(board).Table, "CRC table"));
        output.WriteLine("RAM");
        foreach (MemoryRegion ram in board.Ram)
        {
            output.WriteLine(
                RangeText.Row(
                    ram.Range,
                    ram.Start < ExternalMemory ? ram.Name : $"{ram.Name} (external: the firmware must set it up before the tests start)"));
        }

        foreach (MemoryRegion ram in board.BackupRam)
        {
            output.WriteLine(RangeText.Row(ram.Range, $"{ram.Name} (backup SRAM: not tested)"));
        }
    }
}
