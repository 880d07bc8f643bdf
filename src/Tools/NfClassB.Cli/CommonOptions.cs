using System.CommandLine;
using NfClassB.Images;

namespace NfClassB.Cli;

/// <summary>Options that mean the same in every command.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document." };

    public static Option<string> Board() => new("--board")
    {
        Description = "A built-in board's name, or the path of a board file.",
        HelpName = "NAME|FILE",
        DefaultValueFactory = _ => BoardFile.DefaultName,
    };
}
