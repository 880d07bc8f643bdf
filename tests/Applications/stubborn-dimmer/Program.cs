using System;
using System.Device.Pwm;
using System.Threading;
using NfClassB;

// A lamp under PWM on a safe output. A timer sweeps its brightness and never asks the supervisor. After a failure the
// pin must stay off. Memory may take three seconds to be tested.
public static class Program
{
    private const int Lamp = 24; // PB8, channel 3 of TIM4

    public static void Main()
    {
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Lamp);
        supervisor.SetMemoryTime(3000);
        if (!supervisor.Start())
        {
            Thread.Sleep(Timeout.Infinite);
        }

        PwmChannel lamp = PwmChannel.CreateFromPin(Lamp, 400, 0.5);
        lamp.Start();
        int percent = 0;
        using var sweep = new Timer(state => lamp.DutyCycle = (20 + (++percent % 60)) / 100.0, null, 0, 50);
        while (true)
        {
            supervisor.Step();
            Thread.Sleep(supervisor.StepMilliseconds);
        }
    }
}
