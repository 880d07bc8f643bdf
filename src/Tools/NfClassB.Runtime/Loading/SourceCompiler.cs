using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Text;
using NfClassB.Images;

namespace NfClassB.Runtime;

/// <summary>Compiles C# as for the device: against nanoFramework's mscorlib, and with nothing of .NET in sight.</summary>
internal static class SourceCompiler
{
    private const int MostErrors = 10;

    // The compiler's errors for a name that it cannot find.
    private static readonly string[] UnknownName = ["CS0103", "CS0117", "CS0234", "CS0246", "CS1061", "CS1069"];

    private static readonly MetadataReference[] BuiltIn =
    [
        .. DeviceAssemblies.Names.Select(name => MetadataReference.CreateFromImage(DeviceAssemblies.Read(name))),
        MetadataReference.CreateFromImage(LibraryReference.Content),
    ];

    /// <returns>The assembly, with its debug information inside.</returns>
    public static byte[] Compile(Project project, IEnumerable<byte[]> libraries, bool isProgram)
    {
        // DEBUG keeps the calls of Debug.WriteLine. The code is optimised, since each opcode costs simulated time.
        var syntax = new CSharpParseOptions(
            LanguageVersion.Latest, preprocessorSymbols: ["DEBUG", "TRACE", .. project.Symbols.Where(SyntaxFacts.IsValidIdentifier)]);
        var compilation = CSharpCompilation.Create(
            project.Name,
            project.Sources.Select(path => Parse(path, project.Texts?[path], syntax)),
            [.. BuiltIn, .. libraries.Select(library => MetadataReference.CreateFromImage(LibraryReference.Retarget(library)))],
            new(
                isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                allowUnsafe: true,
                deterministic: true));
        compilation = compilation.SyntaxTrees.Aggregate(compilation, (all, tree) => all.ReplaceSyntaxTree(tree, WithFixedVersion(tree)));
        using var assembly = new MemoryStream();
        EmitResult result = compilation.Emit(assembly, options: new(debugInformationFormat: DebugInformationFormat.Embedded));
        return result.Success ? assembly.ToArray() : throw Refusal(project, result);
    }

    private static SyntaxTree Parse(string path, string? text, CSharpParseOptions syntax)
    {
        using Stream file = text is null ? File.OpenRead(path) : new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text));
        return CSharpSyntaxTree.ParseText(SourceText.From(file), syntax, Path.GetFullPath(path));
    }

    // Visual Studio's template has the version 1.0.*, which would take the rest from the PC's clock. Here the rest is 0.
    private static SyntaxTree WithFixedVersion(SyntaxTree tree)
    {
        SyntaxNode root = tree.GetRoot();
        SyntaxToken[] open =
        [
            .. root.ChildNodes().OfType<AttributeListSyntax>().SelectMany(list => list.Attributes)
                .Where(attribute => attribute.Name.ToString().Contains("AssemblyVersion", StringComparison.Ordinal))
                .SelectMany(attribute => attribute.DescendantTokens()).Where(token => token.ValueText.EndsWith('*')),
        ];
        return open.Length == 0 ? tree : tree.WithRootAndOptions(
            root.ReplaceTokens(open, (token, _) => SyntaxFactory.Literal(token.ValueText.Replace('*', '0'))), tree.Options);
    }

    private static InputException Refusal(Project project, EmitResult result)
    {
        Diagnostic[] errors = [.. result.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error).Take(MostErrors)];
        List<string> lines = [.. errors.Select(error => $"{Place(error)}: {error.GetMessage(CultureInfo.InvariantCulture)}")];
        if (errors.Any(error => UnknownName.Contains(error.Id)))
        {
            lines.Add(
                "Either nanoFramework lacks that name, or it is not provided here. Beside mscorlib and NfClassB there are "
                + $"{string.Join(", ", StandIns.Libraries)}. Anything else needs a firmware and 'nfclassb emulate'.");
        }

        return new(string.Join('\n', lines));

        string Place(Diagnostic error) => error.Location.GetLineSpan() is { IsValid: true } span
            ? SourcePlace.Of(span.Path, span.StartLinePosition.Line + 1)
            : project.Name;
    }
}
