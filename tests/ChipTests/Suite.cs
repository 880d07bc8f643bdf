using System;
using System.Collections;
using System.Reflection;
using NfClassB.Interop;

namespace NfClassB.ChipTests;

/// <summary>
/// Runs every test. nanoFramework's launcher cannot, because some need the chip to be reset. So each boot looks in the
/// <see cref="Notes"/> for how far the last one came.
/// </summary>
public sealed class Suite
{
    // After a reset, nanoCLR drops its output until a debugger pings it, and does not listen for the first half second.
    private const int PingMs = 1500;

    private readonly IRuntime _runtime;
    private readonly ArrayList _owners = new();
    private readonly ArrayList _tests = new();

    public Suite(IRuntime runtime)
    {
        _runtime = runtime;
        object[] groups =
        {
            new ResetFacts(), new WatchdogFacts(runtime), new ClockFacts(runtime), new MemoryFacts(runtime), new DmaFacts(),
            new GpioFacts(runtime), new AdcFacts(runtime), new CycleFacts(runtime),
        };
        foreach (object group in groups)
        {
            foreach (MethodInfo method in group.GetType().GetMethods())
            {
                if (method.IsPublic && method.ReturnType == typeof(Finding))
                {
                    _owners.Add(group);
                    _tests.Add(method);
                }
            }
        }
    }

    /// <summary>To be called at each boot. It returns when the last test has run.</summary>
    public void Run()
    {
        int step = Resets.Resume();
        if (step == 0)
        {
            // The launcher's name in an image is what makes emulate wait for tests.
            _runtime.Print("The chip will reset four times. Results follow, as nanoFramework.UnitTestLauncher would print them.");
            _runtime.Sleep(PingMs / 10);
        }

        for (; step < Resets.Count; step++)
        {
            Resets.Provoke(step, _runtime);
        }

        // The runtime's own line of this kind came before the ping. It tells monitor that no result has been missed.
        _runtime.Sleep(PingMs);
        _runtime.Print("Ready.");
        _runtime.Print(_runtime.Board.Name + ", IDCODE " + Finding.Hex(Native.Read(Rm0090.DbgmcuIdcode)));
        int next = step - Resets.Count;
        if (next > 0)
        {
            Report(next - 1, new Finding(false, "the chip was reset during this test"), 0);
        }

        for (; next < _tests.Count; next++)
        {
            Notes.Begin(Resets.Count + next);
            uint start = _runtime.Milliseconds;
            Finding finding = Try(next);
            Report(next, finding, _runtime.Milliseconds - start);
        }

        Notes.Clear();
    }

    private Finding Try(int index)
    {
        try
        {
            return (Finding)((MethodInfo)_tests[index]).Invoke(_owners[index], null);
        }
        catch (Exception problem)
        {
            return new Finding(false, "it threw: " + problem.Message);
        }
    }

    private void Report(int index, Finding finding, uint milliseconds)
    {
        string name = _owners[index].GetType().Name + "." + ((MethodInfo)_tests[index]).Name;
        string detail = finding.Measured;
        if (finding.Outcome == "passed")
        {
            // A pass has its duration there.
            _runtime.Print("Measured: " + detail);
            detail = (milliseconds * TimeSpan.TicksPerMillisecond).ToString();
        }

        _runtime.Print("Test " + finding.Outcome + "," + name + "," + detail);
    }
}
