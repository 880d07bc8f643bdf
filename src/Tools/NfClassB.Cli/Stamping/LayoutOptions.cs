using System.CommandLine;
using NfClassB.Images;

namespace NfClassB.Cli.Stamping;

/// <summary>The two ways to give the flash geometry: <c>--board</c> and <c>--flash</c>.</summary>
internal sealed class LayoutOptions
{
    public Option<string> Board { get; } = CommonOptions.Board();

    public Option<string> Flash { get; } = new("--flash")
    {
        Description = "The flash's start and size, such as 0x08000000:0x100000, in place of a board.",
        HelpName = "START:SIZE",
    };

    public FlashLayout Layout(ParseResult parsed)
    {
        if (parsed.GetValue(Flash) is not string flash)
        {
            return new(BoardFile.Load(parsed.GetRequiredValue(Board)));
        }

        if (parsed.GetResult(Board) is { Implicit: false })
        {
            throw new InputException("--board and --flash both give the flash geometry. Use one of them.");
        }

        return flash.Split(':') is [string start, string size]
            ? new(Number.Parse(start, "--flash START"), Number.ParseSize(size, "--flash SIZE"))
            : throw new InputException($"--flash: '{flash}' is not START:SIZE. Write it like 0x08000000:0x100000.");
    }
}
