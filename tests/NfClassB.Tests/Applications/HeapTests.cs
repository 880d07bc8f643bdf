namespace NfClassB.Tests.Applications;

/// <summary>With a full heap the supervisor carries on, or ends safe with OutOfMemory: recorded, and with no reset.</summary>
public class HeapTests : ApplicationTest
{
    public static TheoryData<int> FirstSizes => [.. Enumerable.Range(0, 16)];

    [SkippableFact]
    public void No_exception_leaves_Step_beside_a_history_that_fills_the_heap()
    {
        Flash("full-heap");
        CarriesOnOrEndsSafe(seconds: 8);
    }

    [SkippableTheory]
    [MemberData(nameof(FirstSizes))]
    public void No_exception_leaves_Step_while_the_heap_is_full_of_one_size(int first)
    {
        Flash("heap-sizes");
        for (int bit = 0; bit < 4; bit++)
        {
            Bench.SetPin($"PE{2 + bit}", ((first >> bit) & 1) != 0);
        }

        Bench.WaitRunning();
        Assert.True(Bench.AdvanceUntil(() => Lines("survived").Length + Lines("ended").Length > 0, Seconds(5)), "The heap never filled.");
        Assert.Empty(Lines("Step threw"));

        // The heap is still full when the handler prints the fault.
        Assert.Equal(Lines("ended").Length, Lines("NfClassB ERROR").Length);
        Assert.All(Lines("ended"), line => Assert.Contains("reason=" + (int)FaultReason.OutOfMemory, line, StringComparison.Ordinal));
        CarriesOnOrEndsSafe(seconds: 0.3);
    }

    [SkippableFact]
    public void The_supervisors_own_thread_outlives_a_heap_in_shreds()
    {
        Flash("leaky-cache");
        CarriesOnOrEndsSafe(seconds: 5);
        Assert.NotEmpty(Lines("shortage"));
    }

    private void CarriesOnOrEndsSafe(double seconds)
    {
        if (Bench.Now == TimeSpan.Zero)
        {
            Bench.WaitRunning();
        }

        if (Bench.AdvanceUntil(() => !Bench.IsRunning, Seconds(seconds)))
        {
            Bench.ExpectFault(ModuleId.Supervisor, FaultReason.OutOfMemory, Seconds(0.1));
            Bench.ExpectPin(Load, high: false, Seconds(1.5));
        }

        Bench.ExpectNoFault();
        Assert.Empty(Bench.Chip.Resets);
    }
}
