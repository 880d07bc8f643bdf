using System.Xml;
using System.Xml.Linq;
using NfClassB.Images;

namespace NfClassB.Runtime;

/// <summary>What goes into one assembly.</summary>
/// <param name="Libraries">The paths of the assemblies and projects that it references, other than those that are built in.</param>
internal sealed record Project(string Name, string[] Sources, string[] Libraries, string[] Symbols)
{
    /// <summary>The content of each source, where those are not files.</summary>
    public IReadOnlyDictionary<string, string>? Texts { get; init; }

    /// <param name="path">A folder, a .cs file or an .nfproj. A folder that holds one .nfproj stands for it.</param>
    public static Project At(string path)
    {
        if (!Directory.Exists(path))
        {
            return IsProjectFile(path) ? Read(path) : new("Application", [path], [], []);
        }

        if (Directory.GetFiles(path, "*.nfproj") is [string only])
        {
            return Read(only);
        }

        string[] sources = SourcesUnder(path);
        return sources.Length > 0 ? new("Application", sources, [], []) : throw new InputException($"{path}: the folder has no .cs file.");
    }

    public static bool IsProjectFile(string path) => path.EndsWith(".nfproj", StringComparison.OrdinalIgnoreCase);

    private static string[] SourcesUnder(string folder) =>
    [
        .. Directory.GetFiles(folder, "*.cs").Order(StringComparer.Ordinal),
        .. Directory.GetDirectories(folder).Order(StringComparer.Ordinal)
            .Where(inner => Path.GetFileName(inner) is not ("bin" or "obj" or "packages" or ['.', ..]))
            .SelectMany(SourcesUnder),
    ];

    private static XDocument Load(string path)
    {
        try
        {
            return XDocument.Load(new StringReader(File.ReadAllText(path)));
        }
        catch (XmlException problem)
        {
            throw new InputException($"{path}:{problem.LineNumber}: {problem.Message}", problem);
        }
    }

    // An .nfproj lists its files one by one, so it can be read without MSBuild and the Visual Studio extension.
    private static Project Read(string path)
    {
        XDocument document = Load(path);
        IEnumerable<XElement> All(string name) => ElementsOf(document, name);
        IEnumerable<string> Included(string name) => IncludedBy(document, name);
        string Locate(string file) => Beside(path, file);
        static bool IsOwn(string file) => !DeviceAssemblies.AreBuiltIn(Path.GetFileNameWithoutExtension(file.Replace('\\', '/')));

        // A package that has not been restored matters only if the source uses it, and then the compiler says so.
        IEnumerable<string> packages = All("HintPath").Select(hint => hint.Value).Where(IsOwn).Select(Locate).Where(File.Exists);
        IEnumerable<string> shared = All("Import").Select(import => import.Attribute("Project")?.Value ?? "")
            .Where(file => file.EndsWith(".projitems", StringComparison.OrdinalIgnoreCase)).Select(Locate);
        return new(
            All("AssemblyName").FirstOrDefault()?.Value ?? Path.GetFileNameWithoutExtension(path),
            [.. Included("Compile").Select(Locate), .. shared.SelectMany(SharedSources)],
            [.. packages, .. Included("ProjectReference").Where(IsOwn).Select(Locate)],
            [.. All("DefineConstants").SelectMany(list => list.Value.Split(';', StringSplitOptions.TrimEntries))]);
    }

    // A shared project names each file from its own folder.
    private static IEnumerable<string> SharedSources(string path) => IncludedBy(Load(path), "Compile")
        .Select(file => Beside(path, file.Replace("$(MSBuildThisFileDirectory)", "", StringComparison.OrdinalIgnoreCase)));

    private static IEnumerable<XElement> ElementsOf(XDocument document, string name) =>
        document.Descendants().Where(element => element.Name.LocalName == name);

    private static IEnumerable<string> IncludedBy(XDocument document, string name) =>
        ElementsOf(document, name).Select(item => item.Attribute("Include")?.Value).OfType<string>();

    private static string Beside(string path, string file) => file.Contains('*') || file.Contains("$(")
        ? throw new InputException($"{path}: '{file}' needs MSBuild. Name each file, or give the built assembly.")
        : Path.GetRelativePath(".", Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, file.Replace('\\', '/')));
}
