using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

// The shortest safety time. The supervisor has its own thread, and Main has a heartbeat.
// A timer wakes two threads together, every second. Nothing may trip, until PE2 goes low and Main hangs.
public static class Program
{
    private const int Motor = 24; // PB8

    private static readonly ManualResetEvent Go = new(true);

    public static void Main()
    {
        var gpio = new GpioController();
        gpio.OpenPin(Motor, PinMode.Output);
        GpioPin jumper = gpio.OpenPin(66, PinMode.InputPullUp);
        var motor = new MonitoredOutput(Motor);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 250, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Motor);
        supervisor.Add(motor);
        Heartbeat heartbeat = supervisor.AddHeartbeat();
        supervisor.Start();
        supervisor.StartThread();
        new Thread(Blend).Start();
        new Thread(Blend).Start();
        using var timer = new Timer(state => Go.Set(), null, 1000, 1000);
        while (supervisor.IsRunning && jumper.Read() == PinValue.High)
        {
            heartbeat.Beat();
            motor.Write(true);
            Thread.Sleep(20);
        }

        Console.WriteLine("hanging");
        Thread.Sleep(Timeout.Infinite);
    }

    private static void Blend()
    {
        while (Go.WaitOne())
        {
            long sum = 0;
            for (int i = 0; i < 25000; i++)
            {
                sum += i;
            }

            Go.Reset();
            Console.WriteLine("blended " + sum);
        }
    }
}
