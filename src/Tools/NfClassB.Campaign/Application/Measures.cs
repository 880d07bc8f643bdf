using System.Collections;
using System.Reflection;

namespace NfClassB.Campaign;

/// <summary>How an application has set up its supervisor.</summary>
/// <param name="Monitors">The class of each of the library's modules that it has added.</param>
/// <param name="OwnModules">The class of each module of its own.</param>
/// <param name="LimitsRamLeftOut">Whether it has called <see cref="Supervisor.SetRamLeftOutLimit"/>.</param>
internal sealed record Measures(
    TimeSpan SafetyTime,
    TimeSpan MemoryTime,
    IReadOnlyList<string> Monitors,
    IReadOnlyList<string> OwnModules,
    bool HasHeartbeats,
    bool LimitsRamLeftOut)
{
    /// <summary>Each boot loads its own copy of the library, so its objects can be read only by name.</summary>
    public static Measures Of(object supervisor)
    {
        object settings = Field(supervisor, "_settings")!;
        TimeSpan Time(string name) => TimeSpan.FromMilliseconds((uint)Field(settings, name)!);
        ILookup<bool, string> added = ((IEnumerable)Field(settings, "Added")!).Cast<object>().Select(module => module.GetType())
            .ToLookup(type => type.Namespace == "NfClassB.Monitors", type => type.Name);
        return new(
            Time("_safetyTimeMs"),
            Time("_memoryTimeMs"),
            [.. added[true]],
            [.. added[false]],
            Field(settings, "Heartbeats") is not null,
            (uint)Field(settings, "_leftOutLimit")! != uint.MaxValue);
    }

    private static object? Field(object owner, string name) =>
        owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)!.GetValue(owner);
}
