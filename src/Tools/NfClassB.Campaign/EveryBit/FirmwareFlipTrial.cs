using NfClassB.Testing;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>
/// A trial of <c>--every-bit</c> on firmware. It does not boot. It joins a recorded boot just before that first reads the flipped
/// word, since up to there the two are the same. Whatever the damaged code has left in the record, the next boot is either a lock-out
/// or a clean one, so it joins both.
/// </summary>
internal sealed class FirmwareFlipTrial(
    TestBench bench, Output? output, Terrain terrain, BootCost afterPowerOn, BootCost afterReset, Scene[] boots, Trial trial)
    : FirmwareTrial(bench, output, terrain, afterPowerOn, afterReset, trial)
{
    // Time for five steps of 20 ms, and for twice the edges that charge the pump. The core may be busy throughout, storing the fault.
    private static readonly BootCost Afterwards = new(TimeSpan.FromMilliseconds(100), 9_000_000);

    private FlashFlip Flip => (FlashFlip)Trial.Fault;

    protected override IEnumerable<string> Aftermath(bool faultLasts)
    {
        Watch(Afterwards, () => Resets > 0);
        yield return "by itself";

        foreach (Scene boot in boots)
        {
            if (boot.FirstTouchOf(Flip.Address) is TimeSpan time)
            {
                boot.Restore(time);
                Inject([Flip with { At = TimeSpan.Zero }]);
                WatchOutput();
                int failures = Bench.Failures.Count;
                bool isLockOut = Bench.Fault is not null;
                bool HasFailed() => Bench.Failures.Count > failures;

                // A lock-out reports nothing new, and its scene ends with a moment to spare.
                TimeSpan end = isLockOut ? boot.End : boot.End + EndOfStart;
                Watch(new(end - Bench.Now, boot.Instructions), () => Resets > 0 || HasFailed());
                Watch(Afterwards, () => Resets > 0 || !HasFailed());
                yield return isLockOut ? "after a reset" : "after the record was cleared, with the fault still there";
            }
        }
    }
}
