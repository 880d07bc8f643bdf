using NfClassB.Campaign;
using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>Starts from a unit test what <c>nfclassb campaign --app</c> runs.</summary>
public static class BenchCampaign
{
    /// <summary>Injects faults into the bench's program, each on a bench of its own. This one is left as it is.</summary>
    /// <param name="bench">One that <see cref="TestBench.Application(string, string, bool)"/> has made.</param>
    /// <param name="scenario">The path of the scenario that plays the world around it.</param>
    /// <param name="outputs">Its loads, such as <c>PB8</c> or <c>PE7:low</c>. The default is its safe outputs.</param>
    /// <exception cref="InputException">The appliance fails without a fault, or an argument is bad.</exception>
    public static CampaignReport RunCampaign(this TestBench bench, string scenario, params string[] outputs)
    {
        ArgumentNullException.ThrowIfNull(bench);
        return Run(bench, World.Of(Scenario.Load(scenario, bench)), outputs);
    }

    /// <summary>The same, with the world in C#.</summary>
    /// <param name="bench">One that <see cref="TestBench.Application(string, string, bool)"/> has made.</param>
    /// <param name="world">Plays the world from power-on. It is called for each trial, on several threads at once.</param>
    /// <param name="outputs">Its loads, such as <c>PB8</c> or <c>PE7:low</c>. The default is its safe outputs.</param>
    /// <exception cref="InputException">The appliance fails without a fault, or an argument is bad.</exception>
    public static CampaignReport RunCampaign(this TestBench bench, Action<TestBench> world, params string[] outputs)
    {
        ArgumentNullException.ThrowIfNull(bench);
        return Run(bench, World.Of(world), outputs);
    }

    private static CampaignReport Run(TestBench bench, World world, string[] outputs)
    {
        Runtime.Application program = bench.ApplicationRun?.Application
            ?? throw new InputException("A campaign needs a bench that TestBench.Application has made.");
        using var rig = new ApplicationRig(new(program, bench.Chip.Description, world, LoadPin.ParseAll(outputs)));
        return new(CampaignRunner.Run(() => rig, new()), program.Files is [string first, ..] ? first : "Application");
    }
}
