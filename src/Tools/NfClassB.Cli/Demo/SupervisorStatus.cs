namespace NfClassB.Cli.Demo;

/// <summary>Reads the supervisor of an application. That has its own copy of the library, whose types are not this tool's.</summary>
internal sealed class SupervisorStatus(object supervisor)
{
    public uint FlashBytesTested => Read<uint>(supervisor, nameof(Supervisor.FlashBytesTested));

    public uint RamBytesTested => Read<uint>(supervisor, nameof(Supervisor.RamBytesTested));

    public uint RamBytesLeftOut => Read<uint>(supervisor, nameof(Supervisor.RamBytesLeftOut));

    public ModuleStatus[] Modules =>
    [
        .. Read<object[]>(supervisor, nameof(Supervisor.Modules)).Select(module => new ModuleStatus(
            Read<ModuleId>(module, nameof(SupervisedModule.Module)),
            Read<TmStatus>(module, nameof(SupervisedModule.Status)),
            Read<uint>(module, nameof(SupervisedModule.Passes)),
            Read<uint>(module, nameof(SupervisedModule.PassMicroseconds)))),
    ];

    // A boxed enum unboxes as any other that has the same underlying type.
    private static T Read<T>(object owner, string property) => (T)owner.GetType().GetProperty(property)!.GetValue(owner)!;

    internal sealed record ModuleStatus(ModuleId Module, TmStatus Status, uint Passes, uint PassMicroseconds);
}
