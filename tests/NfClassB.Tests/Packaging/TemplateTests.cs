using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using NfClassB.Tests.VirtualBoard;
using YamlDotNet.RepresentationModel;

namespace NfClassB.Tests.Packaging;

/// <summary>
/// <c>dotnet new nfclassb</c>, used outside the checkout. <see cref="GettingStartedTests"/> runs the tests that it makes.
/// </summary>
[Collection(nameof(Packages))]
public sealed partial class TemplateTests(Packages packages) : IDisposable
{
    private const string AwkwardFolder = "Bob's $HOME `id` 100% & (co)";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void A_project_compiles_against_CoreLibrary_and_runs_whatever_its_name()
    {
        string folder = packages.New("3 in-1.Tea pot");
        Tool.NfClassB("run", Path.Combine(folder, "Device"), "--fast", "--scenario", Path.Combine(folder, "Scenarios/boil.yaml"))
            .Succeeded();
        Assert.Contains(
            "\"3 in-1.Tea pot.nfproj\"", File.ReadAllText(Path.Combine(folder, "Device/3 in-1.Tea pot.sln")), StringComparison.Ordinal);
        Assert.True(File.Exists(Path.Combine(folder, "Device/3 in-1.Tea pot.nfproj")));
        Assert.True(File.Exists(Path.Combine(folder, ".gitignore")));
    }

    [Fact]
    public void A_project_has_a_workflow_that_runs_its_tests_and_the_package_that_those_need()
    {
        string folder = packages.New("Kettle"), package = Directory.GetFiles(packages.Folder, "NfClassB.Testing.*").Single();
        Assert.Equal(File.ReadAllBytes(package), File.ReadAllBytes(Path.Combine(folder, "nuget", Path.GetFileName(package))));

        var workflow = new YamlStream();
        workflow.Load(new StringReader(File.ReadAllText(Path.Combine(folder, ".github/workflows/test.yml"))));
        Assert.Contains(
            ((YamlSequenceNode)workflow.Documents[0].RootNode["jobs"]["test"]["steps"]).Cast<YamlMappingNode>(),
            step => step.Children.TryGetValue("run", out YamlNode command) && (string)command == "dotnet test");
    }

    [Fact]
    public void The_template_names_this_version_of_our_packages()
    {
        string text = string.Concat(
            Directory.GetFiles(Repository.PathOf("src/Packaging/Template"), "*", SearchOption.AllDirectories).Select(File.ReadAllText));
        Assert.Equal(
            [typeof(Scheduler).Assembly.GetName().Version.ToString(3)],
            OurVersion().Matches(text).Select(match => match.Groups[1].Value).Distinct());
    }

    [Fact]
    public void The_stamping_target_takes_any_path_and_fails_the_build_on_a_missing_file()
    {
        string folder = Directory.CreateDirectory(_directory.PathOf(AwkwardFolder)).FullName, project = Path.Combine(folder, "App.proj");
        File.Copy(BareImage.Build("recite.c"), Path.Combine(folder, "my firmware.elf"));
        File.Copy(Path.Combine(AppContext.BaseDirectory, "mscorlib.pe"), Path.Combine(folder, "App.pe"));
        File.WriteAllText(project, $"""
            <Project>
              <PropertyGroup><TargetName>App</TargetName></PropertyGroup>
              <Target Name="Build" />
              <Import Project="{Repository.PathOf("src/Packaging/Template/Device/Stamp.targets")}" />
            </Project>
            """);

        ToolResult missing = Build(project, "-p:NfClassBFirmware=\"my firmware.elf;no such.hex\"");
        Assert.Equal(1, missing.ExitCode);
        Assert.Contains($"{AwkwardFolder}/no such.hex", missing.Output, StringComparison.Ordinal);

        Build(project, "-p:NfClassBFirmware=my firmware.elf").Succeeded();
        Tool.NfClassB("verify", Path.Combine(folder, "firmware.hex")).Succeeded();
    }

    [SkippableFact]
    public void Building_the_nfproj_stamps_an_image_on_which_the_scenario_holds()
    {
        string[] names = ["NFCLASSB_PROJECT_SYSTEM", "NFCLASSB_RUNTIME", Packages.ProcessorVariable, "NFCLASSB_LIBRARIES"];
        string[] values = [.. names.Select(Environment.GetEnvironmentVariable)];
        Skip.If(
            values.Any(string.IsNullOrEmpty),
            "This needs nanoFramework's project system, a firmware, the metadata processor and the class libraries, "
                + $"in {string.Join(", ", names)}.");
        string folder = packages.New("My Kettle");

        // This is what restoring packages.config does.
        Packages.Pack(values[2], _directory.Root).Succeeded();
        string device = Directory.GetFiles(_directory.Root, "NfClassB.Device.*").Single();
        string core = Directory.GetFiles(Path.Combine(Compiler.DeviceCoreLibrary, "../.."), "*.nupkg").Single();
        foreach (XElement package in XDocument.Load(Path.Combine(folder, "Device/packages.config")).Descendants("package"))
        {
            string name = $"{package.Attribute("id").Value}.{package.Attribute("version").Value}";
            string target = Path.Combine(folder, "Device/packages", name);
            if (Array.Find([device, core], file => file.Contains(name, StringComparison.OrdinalIgnoreCase)) is string packed)
            {
                ZipFile.ExtractToDirectory(packed, target);
                continue;
            }

            // A class library's files are named as the end of its package's name.
            string lib = Directory.CreateDirectory(Path.Combine(target, "lib")).FullName;
            foreach (string file in Directory.GetFiles(values[3]).Where(file =>
                package.Attribute("id").Value.EndsWith(Path.GetFileNameWithoutExtension(file), StringComparison.Ordinal)))
            {
                File.Copy(file, Path.Combine(lib, Path.GetFileName(file)));
            }
        }

        Build(
            Path.Combine(folder, "Device/My Kettle.nfproj"),
            $"-p:NanoFrameworkProjectSystemPath={values[0]}/",
            $"-p:NfClassBFirmware=\"{values[1]}/nanoBooter.hex;{values[1]}/nanoCLR.hex\"").Succeeded();
        Tool.NfClassB(
            "emulate", Path.Combine(folder, "Device/bin/Release/firmware.hex"),
            "--scenario", Path.Combine(folder, "Scenarios/boil.yaml")).Succeeded();
    }

    [GeneratedRegex(@"NfClassB\.(?:Device|Testing)(?:"" [Vv]ersion=""|\.)(\d+\.\d+\.\d+)")]
    private static partial Regex OurVersion();

    private ToolResult Build(string project, params string[] properties) =>
        Tool.Run(
            "dotnet",
            [
                "msbuild", project, "-nologo", "-nodeReuse:false", "-p:UseSharedCompilation=false",
                $"-p:NfClassBTool={packages.InstalledTool}", .. properties,
            ]);
}
