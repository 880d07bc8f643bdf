using NfClassB.Interop;
using static NfClassB.ChipTests.Rm0090;

namespace NfClassB.ChipTests;

/// <summary>Drives the two watchdogs (RM0090, sections 21 and 22) without the guard.</summary>
internal static class Watchdogs
{
    public static uint IwdgDivider => 4u << (int)Native.Read(IwdgPr);

    public static uint WindowedCount => Native.Read(WwdgCr) & Counter;

    public static void WriteReload(uint value, IRuntime runtime)
    {
        // The runtime's refresh locks the register again. It comes between time slices, and a sleep starts a new one.
        Native.AwaitBackstop();
        runtime.Sleep(1);
        Native.Write(IwdgKr, UnlockKey);
        Native.Write(IwdgRlr, value);
    }

    /// <summary>With its window open and its longest period: 42 ms or more.</summary>
    public static void StartWindowed()
    {
        Native.Modify(RccApb1Enr, 0, WwdgBit);
        Native.Write(WwdgCfr, DivideBy8 | Counter);
        Native.Write(WwdgCr, Wdga | Counter);
    }

    public static void StopWindowed()
    {
        Native.Modify(RccApb1Rstr, 0, WwdgBit);
        Native.Modify(RccApb1Rstr, WwdgBit, 0);
    }
}
