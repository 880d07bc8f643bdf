using System.Reflection;
using System.Runtime.Loader;
using System.Reflection.Metadata;
using System.Xml.Linq;
using Microsoft.Extensions.FileSystemGlobbing;
using NfClassB.Tests.Contracts;

namespace NfClassB.Tests.Packaging;

/// <summary>Only Visual Studio builds the .nfproj files, so they are held to what the SDK projects really compile.</summary>
public class VisualStudioProjectTests
{
    private const string Solution = "src/Packaging/VisualStudio/NfClassB.Device.sln";

    private static readonly Dictionary<string, string> Projects = Find(Repository.Root, "**/*.nfproj")
        .Where(project => !project.StartsWith(Repository.PathOf("src/Packaging/Template"), StringComparison.Ordinal))
        .ToDictionary(Path.GetFileNameWithoutExtension);

    public static TheoryData<string> BuiltBothWays => [.. DeviceAssemblies.Names.Union(["Benchmark"])];

    public static TheoryData<string> All => [.. Projects.Keys];

    [Theory]
    [MemberData(nameof(BuiltBothWays))]
    public void A_project_has_the_same_sources_and_references_in_both_builds(string name)
    {
        Assert.True(Projects.ContainsKey(name), $"Add src/Packaging/VisualStudio/{name}/{name}.nfproj, and list it in {Solution}.");
        AssertSame(name, "Compile", CompiledInto(name), Sources(name));

        using Mono.Cecil.AssemblyDefinition assembly = DeviceAssemblies.Read(name);
        Assert.Empty(assembly.MainModule.AssemblyReferences.Select(reference => reference.Name).Except(References(name)));
    }

    [Fact]
    public void The_on_target_tests_list_each_source_by_name()
    {
        AssertSame(
            "NFUnitTest",
            "Compile",
            CompiledInto("NFUnitTest.Hosted").Where(file => !file.Contains("NFUnitTest.Hosted", StringComparison.Ordinal)),
            Sources("NFUnitTest"));

        // Test Explorer's adapter opens each Include as a file.
        Assert.DoesNotContain(Includes("NFUnitTest", "Compile"), include => include.Contains('*', StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Appliance")]
    [InlineData("Washer")]
    public void A_sample_lists_each_source_in_its_folder(string name) => AssertSame(
        name,
        "Compile",
        Find(Path.GetDirectoryName(Projects[name]), "*.cs").Append(Repository.PathOf("src/Device/DeviceVersion.cs")),
        Sources(name));

    [Fact]
    public void The_washer_has_the_libraries_of_its_hosted_build()
    {
        using Mono.Cecil.AssemblyDefinition assembly = DeviceAssemblies.Read("Washer.Hosted");
        Assert.Empty(assembly.MainModule.AssemblyReferences.Select(reference => reference.Name)
            .Intersect(DeviceAssemblies.Names)
            .Except(References("Washer")));
    }

    [Fact]
    public void The_heater_has_the_libraries_that_a_run_of_it_loads()
    {
        Assembly[] loaded = Runtime.Application.Read(Projects["Appliance"]).Load(out AssemblyLoadContext context);
        Assert.Empty(loaded[..^1].Select(library => library.GetName().Name).Except(References("Appliance")));
        context.Unload();
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_project_is_in_the_solution_with_all_that_it_needs(string name)
    {
        string folder = Path.GetDirectoryName(Projects[name]);
        string listed = Path.GetRelativePath(Repository.PathOf("src/Packaging/VisualStudio"), Projects[name]).Replace('/', '\\');
        Assert.Contains(
            $"\"{name}\", \"{listed}\", \"{Elements(Projects[name], "ProjectGuid").Single().Value}\"",
            File.ReadAllText(Repository.PathOf(Solution)),
            StringComparison.Ordinal);
        Assert.Equal(name, Elements(Projects[name], "AssemblyName").Single().Value);
        Assert.Equal(
            Elements(Repository.PathOf("src/Device/Device.props"), "LangVersion").Single().Value,
            Elements(Projects[name], "LangVersion").Single().Value);
        Assert.All(Includes(name, "ProjectReference"), reference => Assert.Contains(Path.GetFullPath(reference, folder), Projects.Values));
        AssertSame(
            name,
            "HintPath",
            Packages(name).Select(package => Repository.PathOf($"src/Packaging/VisualStudio/packages/{package.Id}.{package.Version}/lib")),
            Elements(Projects[name], "HintPath")
                .Select(hint => Path.GetDirectoryName(Path.GetFullPath(hint.Value.Replace('\\', '/'), folder))));
    }

    [Fact]
    public void Each_package_has_one_version_everywhere()
    {
        IEnumerable<(string Id, string Version)> Named(string file, string element, string id, string version) =>
            Elements(Repository.PathOf(file), element)
                .Select(package => ((string)package.Attribute(id), (string)package.Attribute(version)));

        (string Id, string Version)[] packages =
        [
            .. Projects.Keys.SelectMany(Packages),
            .. Named("src/Device/Device.props", "PackageReference", "Include", "Version"),
            .. Named("src/Packaging/DevicePackage.csproj", "PackageReference", "Include", "Version"),
            .. Named("src/Packaging/Template/Device/packages.config", "package", "id", "version"),
            .. Named("src/Packaging/NfClassB.Device.nuspec", "dependency", "id", "version"),
        ];
        Assert.Distinct(packages.Distinct().Select(package => package.Id));
    }

    [Fact]
    public void The_device_assemblies_have_the_version_of_the_packages() =>
        Assert.Equal(
            Elements(Repository.PathOf("Directory.Build.props"), "Version").Single().Value,
            typeof(Scheduler).Assembly.GetName().Version.ToString(3));

    private static void AssertSame(string name, string item, IEnumerable<string> expected, IEnumerable<string> actual)
    {
        string Item(string verb, string file) =>
            $"{verb} {item}: {Path.GetRelativePath(Path.GetDirectoryName(Projects[name]), file).Replace('/', '\\')}";
        string[] edits =
            [.. expected.Except(actual).Select(file => Item("add", file)), .. actual.Except(expected).Select(file => Item("remove", file))];
        Assert.True(edits.Length == 0, $"In {Projects[name]}:\n{string.Join('\n', edits)}");
    }

    /// <summary>The source files that an SDK project's PDB names.</summary>
    private static string[] CompiledInto(string project)
    {
        using var pdb = MetadataReaderProvider.FromPortablePdbStream(
            File.OpenRead(Repository.PathOf($"artifacts/bin/{project}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/{project}.pdb")));
        MetadataReader reader = pdb.GetMetadataReader();
        return [.. reader.Documents.Select(document => reader.GetString(reader.GetDocument(document).Name))];
    }

    private static IEnumerable<string> Sources(string name) => Includes(name, "Compile").SelectMany(include =>
        Find(Repository.Root, Path.GetRelativePath(Repository.Root, Path.GetFullPath(include, Path.GetDirectoryName(Projects[name]))))
            is [_, ..] files
            ? files
            : throw new FileNotFoundException($"{Projects[name]} includes {include}, which does not exist."));

    private static IEnumerable<string> References(string name) =>
        Includes(name, "Reference").Concat(Includes(name, "ProjectReference").Select(Path.GetFileNameWithoutExtension));

    private static IEnumerable<(string Id, string Version)> Packages(string name) =>
        Elements(Path.Combine(Path.GetDirectoryName(Projects[name]), "packages.config"), "package")
            .Select(package => ((string)package.Attribute("id"), (string)package.Attribute("version")));

    private static IEnumerable<string> Includes(string name, string item) =>
        Elements(Projects[name], item).Select(element => ((string)element.Attribute("Include")).Replace('\\', '/'));

    private static IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Load(file).Descendants().Where(element => element.Name.LocalName == name);

    private static string[] Find(string root, string pattern) =>
        [.. new Matcher().AddInclude(pattern).AddExclude("artifacts/**").GetResultsInFullPath(root)];
}
