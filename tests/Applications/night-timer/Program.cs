using System;
using System.Device.Gpio;
using System.Threading;
using nanoFramework.Hardware.Stm32;
using NfClassB;

// Runs a pump for half a second and goes into standby: for 4 s, or for a minute while PE2 is low. The alarm, the wake-up
// pin PA0 or the watchdog wakes it, and each start must pass. While PE3 is low it hangs instead, which must lock it out.
public static class Program
{
    private const int Pump = 24; // PB8

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin pump = gpio.OpenPin(Pump, PinMode.Output);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Pump);
        bool started = supervisor.Start();
        Console.WriteLine("started " + started + ", early " + supervisor.WokeEarly);
        for (int i = 0; i < 10 && supervisor.Step(); i++)
        {
            pump.Write(PinValue.High);
            Thread.Sleep(supervisor.StepMilliseconds);
        }

        if (!started || gpio.OpenPin(67, PinMode.InputPullUp).Read() == PinValue.Low)
        {
            Thread.Sleep(Timeout.Infinite);
        }

        supervisor.Stop();
        RTC.SetAlarm(DateTime.UtcNow.AddSeconds(gpio.OpenPin(66, PinMode.InputPullUp).Read() == PinValue.Low ? 60 : 4));
        Power.EnableWakeupPin();
        Power.EnterStandbyMode();
    }
}
