using System.CommandLine;
using NfClassB.Cli.Runs;
using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Cli.Emulation;

/// <summary><c>nfclassb emulate</c>.</summary>
internal static class EmulateCommand
{
    private const int DefaultSeconds = 5;

    public static Command Create()
    {
        var inputs = new Argument<string[]>("IMAGE")
        {
            Description = "ELF, HEX, S-record, .pe or raw files that together are the flash content. Place raw bytes with FILE@ADDRESS.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = new Command("emulate", "Boot firmware on the virtual board, and show its debug output, LEDs and resets.") { inputs };
        var options = new EmulationOptions(command, DefaultSeconds, offersPort: true);
        Option<string[]> elf = Symbols.Option();
        command.Add(elf);
        command.SetAction(parsed =>
        {
            BoardDescription board = options.Board(parsed);
            var layout = new FlashLayout(board);
            (string[] paths, string[] elfFiles) = (parsed.GetRequiredValue(inputs), parsed.GetValue(elf) ?? []);
            IReadOnlyList<ImageFile> files = ImageReader.ReadEach(paths, layout);
            MemoryImage image = ImageReader.Merge(files);
            var symbols = Symbols.Of(files, image, layout, elfFiles);
            using var bench = TestBench.Firmware(image, board);
            return options.Run(parsed, bench, [.. paths, .. elfFiles], symbols);
        });
        return command;
    }
}
