using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace NfClassB.Runtime;

/// <summary>What is printed when a thread dies of an exception.</summary>
internal static class CrashReport
{
    private const int MostFrames = 20;

    /// <param name="application">Only its frames are shown.</param>
    public static string Of(Exception problem, AssemblyLoadContext application)
    {
        problem = CauseOf(problem);

        // The last line ends as nanoCLR's does, and becomes the failure's message.
        string[] lines =
        [
            $"    ++++ Exception {problem.GetType().FullName} ++++",
            $"    ++++ Message: {MessageOf(problem)}",
            .. FramesOf(problem, application)
                .Select(frame => $"    ++++ {frame.Name}{(frame.Place is null ? "" : $" at {frame.Place}")} ++++"),
            $"{Summary(problem, application)} Uncaught exception",
        ];
        return $"\n{string.Join('\n', lines)}\n";
    }

    /// <summary>One sentence: the innermost line of the user's code, the exception's type and its message.</summary>
    public static string Summary(Exception problem, AssemblyLoadContext application)
    {
        problem = CauseOf(problem);
        string origin = FramesOf(problem, application).Find(frame => frame.Place is not null).Place is string place ? $"{place}: " : "";
        return $"{origin}{problem.GetType().Name}: {MessageOf(problem).TrimEnd('.')}.";
    }

    private static Exception CauseOf(Exception problem) =>
        problem is TypeInitializationException { InnerException: Exception cause } ? CauseOf(cause) : problem;

    private static string MessageOf(Exception problem) => problem.Message.ReplaceLineEndings(" ");

    private static List<(string Name, string? Place)> FramesOf(Exception problem, AssemblyLoadContext application) =>
    [
        .. (from frame in new StackTrace(problem, fNeedFileInfo: true).GetFrames()
            let method = frame.GetMethod()
            where method is not null && AssemblyLoadContext.GetLoadContext(method.Module.Assembly) == application
            select (NameOf(method), PlaceOf(frame))).Take(MostFrames),
    ];

    private static string? PlaceOf(StackFrame frame) =>
        frame.GetFileName() is string file ? SourcePlace.Of(file, frame.GetFileLineNumber()) : null;

    private static string NameOf(MethodBase method) => $"{method.DeclaringType?.FullName}::{method.Name}";
}
