using System;
using System.Device.Gpio;
using System.Device.Pwm;
using System.Threading;
using NfClassB;

// After a second it sounds a buzzer with PWM on TIM5, which is the supervisor's. The fault must be TimerTakenOver.
public static class Program
{
    private const int Load = 24; // PB8

    public static void Main()
    {
        GpioPin load = new GpioController().OpenPin(Load, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Load);
        supervisor.Start();
        for (int step = 0; supervisor.Step(); step++)
        {
            load.Write(PinValue.High);
            if (step == 20)
            {
                Console.WriteLine("beep");
                PwmChannel.Create(chip: 5, channel: 3, frequency: 2000);
            }

            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }
}
