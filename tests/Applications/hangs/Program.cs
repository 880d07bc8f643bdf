using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// Five real hangs, beside a timer and a worker that go on switching the load on. A low level on one of PE2 to PE6 picks
// one. Within the safety time of the line "hanging" the load must be off, and it must stay off after the reset.
public static class Program
{
    private const int Load = 24; // PB8

    private static readonly object Settings = new();
    private static readonly object Display = new();

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin load = gpio.OpenPin(Load, PinMode.Output);
        var jumpers = new GpioPin[5];
        for (int i = 0; i < jumpers.Length; i++)
        {
            jumpers[i] = gpio.OpenPin(66 + i, PinMode.InputPullUp);
        }

        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Load);
        supervisor.Start();
        var timer = new Timer(state => load.Write(PinValue.High), null, 0, 30);
        new Thread(() =>
        {
            while (true)
            {
                lock (Display)
                {
                    Thread.Sleep(40);
                    lock (Settings)
                    {
                        load.Write(PinValue.High);
                    }
                }
            }
        }).Start();

        while (supervisor.Step())
        {
            for (int i = 0; i < jumpers.Length; i++)
            {
                if (jumpers[i].Read() == PinValue.Low)
                {
                    Console.WriteLine("hanging");
                    Hang(i);
                }
            }

            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
        timer.Dispose();
    }

    private static void Hang(int kind)
    {
        switch (kind)
        {
            case 0:
                while (true)
                {
                }

            case 1:
                lock (Settings)
                {
                    Thread.Sleep(100);
                    lock (Display)
                    {
                        Console.WriteLine("no deadlock");
                    }
                }

                break;
            case 2:
                new ManualResetEvent(false).WaitOne();
                break;
            case 3:
                throw new InvalidOperationException();
            default:
                // Busy, yet never back at Step.
                Thread.CurrentThread.Priority = ThreadPriority.Highest;
                for (int retry = 0; ; retry++)
                {
                    Thread.Sleep(("retry " + retry).Length);
                }
        }
    }
}
