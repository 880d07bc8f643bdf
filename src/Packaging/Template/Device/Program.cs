using System;
using System.Threading;
using NfClassB;

namespace My.Appliance_1;

/// <summary>The appliance on a real board. The tests run the other files without this one.</summary>
public static class Program
{
    public static void Main()
    {
        var appliance = new Appliance(Boards.NucleoF429ZI, (code, fault) => Console.WriteLine(fault.ToString()));
        appliance.Start();
        while (true)
        {
            appliance.Step();
            Thread.Sleep(Appliance.StepMs);
        }
    }
}
