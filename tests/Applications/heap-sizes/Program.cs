using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;

// Fills the heap to the last block, keeps it so for five steps, and drops it all; then again with the next size. The
// levels of PE2 to PE5 pick the first size. Either the supervisor carries on, or it ends safe with OutOfMemory and no reset.
public static class Program
{
    private const int Load = 24; // PB8

    private static readonly int[] Sizes = { 4000, 0, 1500, 13, 700, 36, 333, 60, 200, 85, 128, 24, 512, 48, 1024, 100 };
    private static object[] _history;

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin load = gpio.OpenPin(Load, PinMode.Output);
        int round = 0;
        for (int bit = 0; bit < 4; bit++)
        {
            round += gpio.OpenPin(66 + bit, PinMode.InputPullDown).Read() == PinValue.High ? 1 << bit : 0;
        }

        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Load);
        supervisor.Start();
        load.Write(PinValue.High);
        int pause = supervisor.StepMilliseconds, fullSteps = 0;
        bool running = true;
        while (running)
        {
            try
            {
                running = supervisor.Step();
            }
            catch (Exception)
            {
                _history = null;
                Console.WriteLine("Step threw");
            }

            try
            {
                if (fullSteps == 0)
                {
                    for (int i = 0; i < 300; i++)
                    {
                        _history = new object[] { _history, new byte[Sizes[round % Sizes.Length]] };
                    }
                }
                else if (++fullSteps > 5)
                {
                    _history = null;
                    fullSteps = 0;
                    Console.WriteLine("survived " + Sizes[round++ % Sizes.Length]);
                }

                Thread.Sleep(pause);
            }
            catch (OutOfMemoryException)
            {
                fullSteps++;
            }
        }

        _history = null;
        Console.WriteLine("ended, recorded " + FaultRecord.Read());
        Thread.Sleep(Timeout.Infinite);
    }
}
