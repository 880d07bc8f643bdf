using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

// The supervisor has its own thread, and Main has a heartbeat. Eight threads start together, and then all sleep until
// the same moment, every three seconds. Nothing may trip.
public static class Program
{
    private const int GasValve = 24; // PB8

    public static void Main()
    {
        new GpioController().OpenPin(GasValve, PinMode.Output);
        var valve = new MonitoredOutput(GasValve);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(GasValve);
        supervisor.Add(valve);
        Heartbeat heartbeat = supervisor.AddHeartbeat();
        supervisor.Start();
        supervisor.StartThread();
        for (int i = 0; i < 8; i++)
        {
            new Thread(new Burner(i).Run).Start();
        }

        while (supervisor.IsRunning)
        {
            heartbeat.Beat();
            valve.Write(true);
            Thread.Sleep(50);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private sealed class Burner
    {
        private readonly int _number;
        private readonly int[] _flame = new int[64];

        public Burner(int number) => _number = number;

        public void Run()
        {
            while (true)
            {
                for (int i = 0; i < 15000; i++)
                {
                    _flame[i & 63] += i;
                }

                Console.WriteLine("burner " + _number);
                Thread.Sleep(3000 - (int)(DateTime.UtcNow.Ticks / TimeSpan.TicksPerMillisecond % 3000));
            }
        }
    }
}
