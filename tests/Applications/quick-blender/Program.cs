using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

// The shortest safety time, with five seconds for memory. The supervisor has its own thread, and Main has a heartbeat.
// A timer wakes two threads together, every second. Nothing may trip.
public static class Program
{
    private const int Motor = 24; // PB8

    private static readonly ManualResetEvent Go = new(true);

    public static void Main()
    {
        new GpioController().OpenPin(Motor, PinMode.Output);
        var motor = new MonitoredOutput(Motor);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 250, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.SetMemoryTime(5000);
        supervisor.AddSafeOutput(Motor);
        supervisor.Add(motor);
        Heartbeat heartbeat = supervisor.AddHeartbeat();
        supervisor.Start();
        supervisor.StartThread();
        new Thread(Blend).Start();
        new Thread(Blend).Start();
        using var timer = new Timer(state => Go.Set(), null, 1000, 1000);
        while (supervisor.IsRunning)
        {
            heartbeat.Beat();
            motor.Write(true);
            Thread.Sleep(20);
        }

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
