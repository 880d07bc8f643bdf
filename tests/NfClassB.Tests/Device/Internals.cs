namespace NfClassB.Tests.Device;

/// <summary>The supervisor's own tests, which are not public, so that a fault can be tried on each alone.</summary>
internal static class Internals
{
    public static ITestModule CpuSuite() => (ITestModule)Activator.CreateInstance(Named("Cpu.CpuSuite"));

    public static ITestModule StackTest() => (ITestModule)Activator.CreateInstance(Named("Supervision.StackTest"));

    public static ITestModule AddressLineTest(Board board, MemSubset subsets) =>
        (ITestModule)Activator.CreateInstance(Named("Ram.AddressLineTest"), board, subsets);

    public static uint BytesLeftOut(this ITestModule test) => (uint)test.GetType().GetProperty(nameof(BytesLeftOut)).GetValue(test);

    public static Fault CheckPowerOnTest(Board board) => (Fault)Named("Ram.PowerOnTest").GetMethod("Check").Invoke(null, [board]);

    private static Type Named(string name) => typeof(Scheduler).Assembly.GetType("NfClassB." + name, throwOnError: true);
}
