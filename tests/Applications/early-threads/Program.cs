using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// Eight threads are started before the supervisor, and compute through its start-up test. Every few seconds the
// supervisor is stopped for a rest, and started again in the same way. Each start must print "started True".
public static class Program
{
    private const int Element = 24; // PB8

    public static void Main()
    {
        GpioPin element = new GpioController().OpenPin(Element, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Element);
        while (true)
        {
            for (int i = 0; i < 8; i++)
            {
                new Thread(LoadRecipe).Start();
            }

            Console.WriteLine("started " + supervisor.Start());
            for (int i = 0; i < 40 && supervisor.Step(); i++)
            {
                element.Write(PinValue.High);
                Thread.Sleep(supervisor.StepMilliseconds);
            }

            supervisor.Stop();
            Thread.Sleep(1500);
        }
    }

    private static void LoadRecipe()
    {
        byte[] recipe = new byte[256];
        for (int i = 0; i < 20000; i++)
        {
            recipe[i & 255] ^= (byte)i;
        }
    }
}
