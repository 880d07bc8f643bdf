using System.Reflection;
using NfClassB.Tests.Contracts;

namespace NfClassB.Tests.Applications;

/// <summary>Compiles a program for the device, against CoreLibrary and our own libraries.</summary>
internal static class DeviceCompiler
{
    public static string CoreLibrary { get; } = Metadata("DeviceCoreLibrary");

    public static string[] OurLibraries { get; } =
        [.. DeviceAssemblies.Names.Select(name => Repository.PathOf($"artifacts/bin/{name}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/{name}.dll"))];

    public static ToolResult Compile(string folder, string output, params IEnumerable<string> classLibraries) => Tool.Run("dotnet", [
        Metadata("Compiler"), "-nologo", "-noconfig", "-nostdlib", "-langversion:10", "-optimize+", "-warnaserror", "-target:exe", $"-out:{output}",
        .. classLibraries.Concat(OurLibraries).Append(CoreLibrary).Select(library => $"-reference:{library}"), .. Directory.GetFiles(folder, "*.cs"),
    ]);

    private static string Metadata(string key) => typeof(DeviceCompiler).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(item => item.Key == key).Value;
}
