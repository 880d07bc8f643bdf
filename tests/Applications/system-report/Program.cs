using System.Device.Gpio;
using System.Diagnostics;
using System.Threading;
using nanoFramework.Hardware.Stm32;
using nanoFramework.Runtime.Native;
using Power = nanoFramework.Hardware.Stm32.Power;

// Says what it runs on, as many programs do first, and collects the heap between the steps of a pattern on the LEDs.
public static class Program
{
    public static void Main()
    {
        Debug.WriteLine(SystemInfo.TargetName + " on " + SystemInfo.Platform + ", woken by " + Power.WakeupReason);
        Debug.WriteLine("chip 0x" + Utilities.DeviceId.ToString("X3"));

        var gpio = new GpioController();
        gpio.OpenPin(16, PinMode.Output);
        gpio.OpenPin(23, PinMode.Output);
        PinValuePair[] pattern = { new(16, PinValue.High), new(23, PinValue.High), new(16, PinValue.Low), new(23, PinValue.Low) };
        foreach ((int pin, PinValue value) in pattern)
        {
            gpio.Write(pin, value);
            Debug.WriteLine("room to spare: " + (GC.Run(compactHeap: true) > 100000));
            Thread.Sleep(250);
        }

        Thread.Sleep(Timeout.Infinite);
    }
}
