using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// Floor heating with a thread for each of eight zones. They start together, and the loop wakes them together every
// three seconds. Nothing may trip.
public static class Program
{
    private const int Pump = 24; // PB8

    private static readonly AutoResetEvent[] Due = new AutoResetEvent[8];
    private static readonly float[] Demand = new float[8];

    public static void Main()
    {
        GpioPin pump = new GpioController().OpenPin(Pump, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Pump);
        supervisor.Start();
        for (int i = 0; i < Due.Length; i++)
        {
            int zone = i;
            Due[zone] = new AutoResetEvent(true);
            new Thread(() => Regulate(zone)).Start();
        }

        DateTime next = DateTime.UtcNow.AddSeconds(3);
        while (supervisor.Step())
        {
            pump.Write(PinValue.High);
            if (DateTime.UtcNow >= next)
            {
                next = next.AddSeconds(3);
                foreach (AutoResetEvent due in Due)
                {
                    due.Set();
                }
            }

            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Regulate(int zone)
    {
        while (Due[zone].WaitOne())
        {
            for (int i = 0; i < 9000 + (1000 * zone); i++)
            {
                Demand[zone] = (Demand[zone] * 0.99f) + i;
            }

            Console.WriteLine("zone " + zone);
        }
    }
}
