// A grill with two bugs. Its own module throws while PE2 is low, and its fail-safe handler throws while PE3 is low.
using System;
using System.Device.Gpio;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

namespace BuggyGrill;

public sealed class LidCheck : ITestModule
{
    private readonly GpioPin _pin;

    public LidCheck(GpioPin pin) => _pin = pin;

    public Fault Fault { get; } = new(ModuleId.User);

    public TmStatus Run() => (bool)_pin.Read() ? TmStatus.Passed : throw new InvalidOperationException("The lid has no table");
}

public static class Program
{
    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin logIsOpen = gpio.OpenPin(67, PinMode.InputPullUp);
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) =>
            Console.WriteLine((bool)logIsOpen.Read() ? fault.ToString() : throw new InvalidOperationException("The log is closed")));
        supervisor.Add(new LidCheck(gpio.OpenPin(66, PinMode.InputPullUp)));
        var element = new SafeOutput(supervisor, 24);
        supervisor.Start();
        while (supervisor.Step())
        {
            element.Switch(true);
            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }
}
