using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Campaign;

/// <summary>A user's application on the simulated runtime. Each trial has a bench of its own, so all threads can share one rig.</summary>
internal sealed class ApplicationRig : IRig
{
    private readonly HealthyRun _healthy;

    /// <exception cref="InputException">The appliance fails without a fault, or has nothing that a campaign could judge.</exception>
    public ApplicationRig(Subject subject)
    {
        _healthy = new(subject);
        MemoryImage flash = Stamper.Stamp(StandInFirmware.Create(subject.Board, KernelImage.Shipped), subject.Board).Image;
        var layout = new FlashLayout(subject.Board);
        Terrain = new(
            subject.Board,
            Verifier.Verify(flash, layout).Binaries,
            _healthy.Running,
            _healthy.Measures.SafetyTime,
            [
                .. subject.Files.Select(file => (file, Terrain.Sha256(File.ReadAllBytes(file)))),
                ("NfClassB.dll", Terrain.Sha256(Runtime.DeviceAssemblies.Read("NfClassB"))),
                ("the native kernels, in the simulated flash", Terrain.Sha256(flash.Read(layout.Flash))),
            ])
        {
            IsFirmware = true,
            Application = _healthy,
        };
    }

    public Terrain Terrain { get; }

    public SafetyCode SafetyCode => throw new InputException("--every-bit needs the real code, so it takes --image and not --app.");

    public TrialResult Run(Trial trial)
    {
        if (trial.Fault.At > _healthy.LatestStrike)
        {
            throw new InputException(
                $"The fault '{trial.Fault}' is too late to compare with the healthy run. "
                + $"Give a time of up to {Words.Of(_healthy.LatestStrike)}, or a longer scenario.");
        }

        using var run = new ApplicationTrial(_healthy, trial);
        return run.Run();
    }

    public FaultFreeRun RunWithoutFault(double effort) => new(null, _healthy.End, null, _healthy.IsFalseAlarm ? [_healthy.Ending!] : []);

    public void Dispose()
    {
    }
}
