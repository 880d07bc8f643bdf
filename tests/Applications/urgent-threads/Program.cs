using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// Everything here thinks that it is urgent: six threads of high priority that wake together, two quick timers, and an
// event for each edge of a tachometer on PE2. Nothing may trip.
public static class Program
{
    private const int Fan = 24; // PB8
    private const int Tachometer = 66; // PE2

    private static int _edges;
    private static int _ticks;

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin fan = gpio.OpenPin(Fan, PinMode.Output);
        gpio.OpenPin(Tachometer, PinMode.Input).ValueChanged += (sender, e) => _edges++;
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Fan);
        supervisor.Start();

        using var quick = new Timer(state => _ticks++, null, 0, 10);
        using var slow = new Timer(state => Compute(3000), null, 0, 100);
        for (int i = 0; i < 6; i++)
        {
            new Thread(Regulate) { Priority = i < 4 ? ThreadPriority.Highest : ThreadPriority.AboveNormal }.Start();
        }

        while (supervisor.Step())
        {
            fan.Write(PinValue.High);
            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Regulate()
    {
        while (true)
        {
            Compute(30000);
            Console.WriteLine("edges " + _edges + " ticks " + _ticks);
            Thread.Sleep(1500);
        }
    }

    private static void Compute(int rounds)
    {
        for (int i = 0, sum = 0; i < rounds; i++)
        {
            sum += i;
        }
    }
}
