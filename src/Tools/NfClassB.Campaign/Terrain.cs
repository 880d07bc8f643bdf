using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>What a plan needs to know of a rig. What a rig cannot see stays empty, and gets no faults aimed at it.</summary>
/// <param name="Board">The board.</param>
/// <param name="Binaries">The stamped flash.</param>
/// <param name="Running">When the appliance has started, and faults may begin to strike.</param>
/// <param name="SafetyTime">The process safety time.</param>
/// <param name="Hashes">The SHA-256 of each thing under test, by its name.</param>
internal sealed record Terrain(
    BoardDescription Board, IReadOnlyList<AddressRange> Binaries, TimeSpan Running, TimeSpan SafetyTime,
    IReadOnlyList<(string Name, string Sha256)> Hashes)
{
    /// <summary>A user's firmware or application, and not the hosted appliance.</summary>
    public bool IsFirmware { get; init; }

    /// <summary>Null unless it is a user's application, on the simulated runtime.</summary>
    public HealthyRun? Application { get; init; }

    /// <summary>As the reports name it.</summary>
    public string Mode => Application is not null ? "application" : IsFirmware ? "firmware" : "hosted";

    /// <summary>The relay's pin. For firmware it is the first that the user has named, if any.</summary>
    public LoadPin? Output { get; init; }

    /// <summary>On firmware, all the loads that are watched: the named ones, or else the guard's safe outputs.</summary>
    public IReadOnlyList<LoadPin> Loads { get; init; } = [];

    /// <summary>Null for firmware that has no guard, or one from before the pulsed enable.</summary>
    public Guard? Guard { get; init; }

    /// <summary>The kernels' code and constants.</summary>
    public IReadOnlyList<AddressRange> KernelCode { get; init; } = [];

    /// <summary>The kernels' variables, and the arrays that they are handed.</summary>
    public IReadOnlyList<AddressRange> KernelData { get; init; } = [];

    /// <summary>The parts of the stacks that calls and exceptions use.</summary>
    public IReadOnlyList<AddressRange> LiveStack { get; init; } = [];

    public IReadOnlyList<AddressRange> BackupBuffer { get; init; } = [];

    /// <summary>The addresses at which a step of the RAM test begins.</summary>
    public IReadOnlyList<uint> StepEdges { get; init; } = [];

    /// <summary>The library's fields.</summary>
    public IReadOnlyList<(string Path, int Bits)> Fields { get; init; } = [];

    /// <summary>The native functions that the running library calls, as <see cref="CallFault"/> names them.</summary>
    public IReadOnlyList<string> Calls { get; init; } = [];

    /// <summary>Those that it calls as it starts.</summary>
    public IReadOnlyList<string> StartUpCalls { get; init; } = [];

    /// <summary>The flash that a cut-down chip tests.</summary>
    public IReadOnlyList<AddressRange> SmallFlash { get; init; } = [];

    /// <summary>The RAM that is tested where the faults in state and calls strike.</summary>
    public IReadOnlyList<AddressRange> SmallRam { get; init; } = [];

    /// <summary>The free RAM of the cut-down chip that takes the faults for a test alone, and those that need many passes.</summary>
    public IReadOnlyList<AddressRange> SpareRam { get; init; } = [];

    public static string Sha256(ReadOnlySpan<byte> content) =>
        Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(content));
}
