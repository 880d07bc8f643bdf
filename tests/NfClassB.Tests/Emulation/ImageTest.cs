using System.Text.Json;
using System.Text.Json.Nodes;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Emulation;

/// <summary>Runs <c>emulate</c> on a bare image that takes its orders from words at 0x08004000.</summary>
public abstract class ImageTest : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose()
    {
        _directory.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Text(JsonElement json, string key) =>
        json.TryGetProperty(key, out JsonElement value) ? value.GetString() : null;

    private protected static string[] Each(JsonElement json, string list, string key) =>
        [.. json.GetProperty(list).EnumerateArray().Select(item => Text(item, key))];

    private protected string PathOf(string name) => _directory.PathOf(name);

    private protected string FileWith(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>The default board's file, with one key set.</summary>
    private protected string BoardWith(string key, JsonNode value)
    {
        var board = JsonNode.Parse(File.ReadAllText(Repository.PathOf("boards/NUCLEO-F429ZI/board.json")));
        board[key] = value;
        return FileWith("board.json", board.ToJsonString());
    }

    private protected string Orders(params uint[] words)
    {
        File.WriteAllBytes(PathOf("orders.bin"), [.. words.Append(uint.MaxValue).SelectMany(BitConverter.GetBytes)]);
        return $"{PathOf("orders.bin")}@0x08004000";
    }

    /// <summary>For 0.1 s, unless the options say otherwise.</summary>
    private protected ToolResult Emulate(string source, uint[] orders, params string[] options) =>
        Tool.NfClassB(
        [
            "emulate", BareImage.Build(source), Orders(orders), .. options,
            .. options.Contains("--seconds") || options.Contains("--scenario") ? [] : (string[])["--seconds", "0.1"],
        ]);
}
