using System;
using System.Collections;
using System.Device.Gpio;
using System.IO.Ports;
using System.Threading;
using NfClassB;

// A boiler with a bit of everything: three workers, two timers, a log that is always being replaced, and a service
// port on COM6 that answers each line. It must run for as long as one likes, through erases of the configuration block,
// and still catch a fault. It needs the C heap in SRAM.
public static class Program
{
    private const int Burner = 24; // PB8

    private static readonly ArrayList Log = new();
    private static int _seconds;

    public static void Main()
    {
        GpioPin burner = new GpioController().OpenPin(Burner, PinMode.Output);
        var port = new SerialPort("COM6", 19200) { NewLine = "\n", ReadTimeout = Timeout.Infinite, WriteTimeout = Timeout.Infinite };
        port.Open();

        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Burner);
        supervisor.SetRamLeftOutLimit(1024);
        Heartbeat heartbeat = supervisor.AddHeartbeat();
        supervisor.Start();
        supervisor.StartThread();

        using var clock = new Timer(state => Note("second " + ++_seconds), null, 1000, 1000);
        using var trend = new Timer(state => Note(new int[20 + (_seconds * 37 % 300)]), null, 130, 330);
        new Thread(() => Serve(port)).Start();
        for (int i = 0; i < 3; i++)
        {
            new Thread(Forecast).Start();
        }

        while (supervisor.IsRunning)
        {
            heartbeat.Beat();
            burner.Write(PinValue.High);
            Thread.Sleep(250);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Serve(SerialPort port)
    {
        while (true)
        {
            string request = port.ReadLine();
            Note(request);
            port.WriteLine("up " + _seconds);
        }
    }

    private static void Forecast()
    {
        while (true)
        {
            float[] curve = new float[96];
            for (int i = 0; i < 4000; i++)
            {
                curve[i % curve.Length] += i * 0.5f;
            }

            Note(curve);
            Thread.Sleep(15000);
        }
    }

    private static void Note(object entry)
    {
        lock (Log)
        {
            Log.Add(entry);
            if (Log.Count > 40)
            {
                Log.RemoveAt(0);
            }
        }
    }
}
