using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;
using NfClassB.Images;

namespace NfClassB.Runtime;

/// <summary>A program with its libraries, compiled, checked and rewritten. Any number of boots and boards can share one.</summary>
internal sealed class Application
{
    // Cecil's modules are not safe for two threads, and those that are built in are shared.
    private static readonly Lock Gate = new();
    private static readonly ConcurrentDictionary<string, Rewritten> RewrittenBuiltIn = new();

    private readonly Dictionary<string, byte[]> _compiled = [];
    private readonly List<Rewritten> _rewritten = [];
    private readonly Dictionary<string, string> _builtFiles = [];
    private readonly HashSet<string> _openProjects = [], _prepared = [];
    private readonly List<string> _files = [], _strings = [];

    private Application()
    {
    }

    /// <summary>The files that were read.</summary>
    public IReadOnlyList<string> Files => _files;

    /// <summary>The string constants in the code of the user's assemblies.</summary>
    public IReadOnlyList<string> Strings => _strings;

    /// <param name="path">A folder of C#, a .cs file, an .nfproj or a built assembly.</param>
    /// <exception cref="InputException">It does not compile, nanoCLR could not load it, or it needs what is not provided.</exception>
    public static Application Read(string path)
    {
        if (!Path.Exists(path))
        {
            throw new InputException($"{path}: there is no such file or folder.");
        }

        try
        {
            var application = new Application();
            lock (Gate)
            {
                application.Prepare(application.Add(path, isProgram: true), path, isProgram: true);
            }

            return application;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {problem.Message}", problem);
        }
    }

    /// <summary>Compiles a program that is in no file.</summary>
    /// <param name="sources">The text of each source, by its name.</param>
    public static Application Compile(string name, IReadOnlyDictionary<string, string> sources)
    {
        var application = new Application();
        lock (Gate)
        {
            var project = new Project(name, [.. sources.Keys], [], []) { Texts = sources };
            application._compiled[name] = SourceCompiler.Compile(project, [], isProgram: true);
            application.Prepare(name, name, isProgram: true);
        }

        return application;
    }

    /// <summary>Loads a fresh copy, with its static fields unset.</summary>
    /// <returns>Each assembly after those that it references, and so the program last.</returns>
    public Assembly[] Load(out AssemblyLoadContext context)
    {
        AssemblyLoadContext fresh = context = new("nanoFramework application", isCollectible: true);
        static MemoryStream? StreamOf(byte[]? content) => content is null ? null : new(content);

        return [.. _rewritten.Select(assembly => fresh.LoadFromStream(StreamOf(assembly.Code)!, StreamOf(assembly.Lines)))];
    }

    private static bool IsSource(string path) =>
        Directory.Exists(path) || Project.IsProjectFile(path) || path.EndsWith(".cs", StringComparison.OrdinalIgnoreCase);

    private static ModuleDefinition Open(byte[] content, IAssemblyResolver resolver) =>
        ModuleDefinition.ReadModule(new MemoryStream(content), new() { AssemblyResolver = resolver });

    private static IEnumerable<string> StringsOf(ModuleDefinition module) => module.GetTypes()
        .SelectMany(type => type.Methods).Where(method => method.HasBody)
        .SelectMany(method => method.Body.Instructions).Select(instruction => instruction.Operand).OfType<string>();

    /// <summary>Compiles or reads one of the user's assemblies, and returns its name.</summary>
    private string Add(string path, bool isProgram)
    {
        _files.Add(path);
        if (!IsSource(path))
        {
            return AddBuilt(path);
        }

        if (!_openProjects.Add(Path.GetFullPath(path)))
        {
            throw new InputException($"{path}: the project references itself.");
        }

        var project = Project.At(path);
        string[] libraries = [.. project.Libraries.Select(library => Add(library, isProgram: false))];
        _compiled[project.Name] = SourceCompiler.Compile(project, libraries.Select(name => _compiled[name]), isProgram);
        _openProjects.Remove(Path.GetFullPath(path));
        _files.AddRange(project.Sources);
        return project.Name;
    }

    private string AddBuilt(string path)
    {
        try
        {
            byte[] content = File.ReadAllBytes(path);
            using ModuleDefinition module = Open(content, Resolver.Shared);
            string name = module.Assembly.Name.Name;
            (_compiled[name], _builtFiles[name]) = (content, path);
            return module.TypeSystem.CoreLibrary is AssemblyNameReference { Name: DeviceAssemblies.CoreLibrary, Version.Major: 1 }
                ? name
                : throw new InputException($"{path}: it was not built against nanoFramework's mscorlib. Give its source or its .nfproj.");
        }
        catch (BadImageFormatException problem)
        {
            throw new InputException($"{path}: this is not a folder of C#, a .cs file, an .nfproj or a built .exe or .dll.", problem);
        }
    }

    /// <summary>Rewrites an assembly, after those that it references.</summary>
    /// <param name="neededBy">The file beside which to look for it.</param>
    private void Prepare(string name, string neededBy, bool isProgram = false)
    {
        bool isOurs = name != DeviceAssemblies.CoreLibrary && DeviceAssemblies.Names.Contains(name);
        if (isProgram && DeviceAssemblies.AreBuiltIn(name))
        {
            throw new InputException($"{neededBy}: {name} is a library, and has no Main.");
        }

        if ((DeviceAssemblies.AreBuiltIn(name) && !isOurs) || !_prepared.Add(name))
        {
            return;
        }

        if (!isOurs && !_compiled.ContainsKey(name))
        {
            string beside = Path.Combine(Path.GetDirectoryName(neededBy) ?? "", name + ".dll");
            if (!File.Exists(beside) || Add(beside, isProgram: false) != name)
            {
                throw new InputException($"{neededBy}: it needs {name}, which is not provided here and is not beside it.");
            }
        }

        using var resolver = new Resolver(_compiled);
        using ModuleDefinition module = Open(isOurs ? DeviceAssemblies.Read(name) : _compiled[name], resolver);
        if (isProgram && module.EntryPoint is null)
        {
            throw new InputException($"{neededBy}: it has no Main.");
        }

        foreach (AssemblyNameReference library in module.AssemblyReferences)
        {
            Prepare(library.Name, _builtFiles.GetValueOrDefault(name, neededBy));
        }

        _rewritten.Add(isOurs
            ? RewrittenBuiltIn.GetOrAdd(name, _ => Rewriter.Rewrite(module, isUsers: false))
            : Rewriter.Rewrite(WithLines(module, _builtFiles.GetValueOrDefault(name)), isUsers: true));
        _strings.AddRange(isOurs ? [] : StringsOf(module));

        // Those that reference it are checked against its signatures as they now are.
        _compiled[name] = _rewritten[^1].Code;
    }

    /// <summary>Reads the debug information inside an assembly or beside its file, if there is any.</summary>
    private static ModuleDefinition WithLines(ModuleDefinition module, string? file)
    {
        var provider = new DefaultSymbolReaderProvider(throwIfNoSymbol: false);
        string? pdb = Path.ChangeExtension(file, "pdb");
        ISymbolReader? reader = File.Exists(pdb) ? provider.GetSymbolReader(module, new MemoryStream(File.ReadAllBytes(pdb)))
            : module.GetDebugHeader().Entries.Any(entry => entry.Directory.Type == ImageDebugType.EmbeddedPortablePdb)
                ? new EmbeddedPortablePdbReaderProvider().GetSymbolReader(module, module.Name)
            : null;
        if (reader is not null)
        {
            module.ReadSymbols(reader, throwIfSymbolsAreNotMaching: false);
        }

        return module;
    }
}
