using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// One thread beats only every 0.93 s of a 1 s safety time. Another has a limit of 0.3 s, and beats every 0.25 s. Nothing
// may trip, until PE2 goes low and stops the first, or PE3 the second.
public static class Program
{
    private const int Element = 24; // PB8

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin element = gpio.OpenPin(Element, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Element);
        Heartbeat slow = supervisor.AddHeartbeat();
        Heartbeat quick = supervisor.AddHeartbeat(300);
        GpioPin slowRuns = gpio.OpenPin(66, PinMode.InputPullUp);
        GpioPin quickRuns = gpio.OpenPin(67, PinMode.InputPullUp);
        if (supervisor.Start())
        {
            supervisor.StartThread();
            element.Write(PinValue.High);
            new Thread(() => Beat(quick, 250, quickRuns, "quick")).Start();
            Beat(slow, 930, slowRuns, "slow");
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Beat(Heartbeat heartbeat, int periodMs, GpioPin runs, string name)
    {
        while (runs.Read() == PinValue.High)
        {
            heartbeat.Beat();
            Console.WriteLine(name);
            Thread.Sleep(periodMs);
        }
    }
}
