namespace NfClassB.Tests;

/// <summary>A scratch copy of <c>native</c>, to build with other flags or to weaken on purpose.</summary>
internal sealed class KernelSources : IDisposable
{
    private readonly TempDirectory _copy = new();

    public KernelSources() => Tool.Run("cp", "-R", Repository.PathOf("native") + "/.", _copy.Root).Succeeded();

    /// <summary>The folders of the freestanding code.</summary>
    public static string[] Folders { get; } = ["common", "selftest", "guard"];

    public string PathOf(string relative) => _copy.PathOf(relative);

    public void Replace(string kernel, string text, string replacement)
    {
        string path = Directory.GetFiles(_copy.Root, kernel, SearchOption.AllDirectories).Single(), source = File.ReadAllText(path);
        Assert.Contains(text, source, StringComparison.Ordinal);
        File.WriteAllText(path, source.Replace(text, replacement, StringComparison.Ordinal));
    }

    /// <returns>The path of the bare image.</returns>
    public string Build(params string[] flags)
    {
        Tool.Run("bash", [PathOf("build.sh"), PathOf("kernels.elf"), .. flags]).Succeeded();
        return PathOf("kernels.elf");
    }

    public void Dispose() => _copy.Dispose();
}
