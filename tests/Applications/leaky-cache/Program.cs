using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// A cache of pieces of many sizes grows until memory runs out. It then drops a third of them, which leaves the heap in
// shreds, and goes on. The supervisor has its own thread. Either it carries on, or it ends safe with OutOfMemory and no reset.
public static class Program
{
    private const int Load = 24; // PB8

    public static void Main()
    {
        GpioPin load = new GpioController().OpenPin(Load, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Load);
        Heartbeat heartbeat = supervisor.AddHeartbeat();
        supervisor.Start();
        supervisor.StartThread();
        load.Write(PinValue.High);

        byte[][] cache = new byte[900][];
        uint dice = 1;
        for (int slot = 0, shortages = 0; ; slot = (slot + 1) % cache.Length)
        {
            try
            {
                dice = (dice * 1664525) + 1013904223;
                cache[slot] ??= new byte[(dice >> 16) % 600];
                if (slot % 50 == 0)
                {
                    heartbeat.Beat();
                    Thread.Sleep(10);
                }
            }
            catch (OutOfMemoryException)
            {
                for (int i = ++shortages % 3; i < cache.Length; i += 3)
                {
                    cache[i] = null;
                }

                Console.WriteLine("shortage " + shortages);
            }
        }
    }
}
