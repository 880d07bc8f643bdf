using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Testing;

/// <summary>A test of the world around a chip. Unless it brings its own bench, the chip sleeps, so that an hour passes quickly.</summary>
public abstract class WorldTest : IDisposable
{
    private readonly TempDirectory _directory = new();
    private TestBench _bench;

    protected TestBench Bench
    {
        get => _bench ??= TestBench.Firmware(BareImage.Build("recite.c"));
        set => _bench = value;
    }

    public void Dispose()
    {
        _bench?.Dispose();
        _directory.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string PathOf(string name) => _directory.PathOf(name);

    protected string Save(string text)
    {
        File.WriteAllText(PathOf("world.yaml"), text);
        return PathOf("world.yaml");
    }

    protected void Run(string steps) => Bench.RunScenario(Save($"steps:\n{steps}"));

    protected string Fails(string steps) => Assert.Throws<BenchException>(() => Run(steps)).Message;

    /// <summary>The message with which a file is refused before it runs.</summary>
    protected string Refusal(string text) => Assert.Throws<InputException>(() => Scenario.Load(Save(text), Bench)).Message;

    protected double Volts(string pin) => Bench.Chip.Adc[Bench.Resolve(pin)];

    protected double[] Edges(string pin) =>
        [.. Bench.Chip.Gpio.History.Where(change => change.Pin == Bench.Resolve(pin)).Select(change => change.Time.TotalSeconds)];
}
