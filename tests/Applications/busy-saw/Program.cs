using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// The shortest safety time, beside two threads that start together and never sleep.
// Nothing may trip, until PE2 goes low and Main hangs.
public static class Program
{
    private const int Motor = 24; // PB8

    private static int _speed;

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin motor = gpio.OpenPin(Motor, PinMode.Output);
        GpioPin jumper = gpio.OpenPin(66, PinMode.InputPullUp);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 250, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Motor);
        supervisor.Start();
        new Thread(Filter).Start();
        new Thread(Display).Start();
        while (supervisor.Step() && jumper.Read() == PinValue.High)
        {
            motor.Write(PinValue.High);
            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Console.WriteLine("hanging");
        Thread.Sleep(Timeout.Infinite);
    }

    private static void Filter()
    {
        for (int sample = 0; ; sample++)
        {
            _speed = ((_speed * 7) + (sample & 4095)) / 8;
        }
    }

    private static void Display()
    {
        for (int frame = 0; ; frame++)
        {
            string text = "speed " + _speed;
            if (frame % 500 == 0)
            {
                Console.WriteLine(text);
            }
        }
    }
}
