using System;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

// A thermostat holds an oven at 180 °C, with the element on PB8 and a probe on PA3. When the probe's wire is cut, the element must go
// off and stay off, though the oven then cools.
public static class Program
{
    private const int ElementPin = 24, ProbePin = 3;
    private const int OnBelowCelsius = 176, OffFromCelsius = 184;

    public static void Main()
    {
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()), 50);
        var element = new SafeOutput(supervisor, ElementPin);
        var analog = new AnalogMonitor();
        AnalogSensor probe = analog.AddSensor(ProbePin, minCounts: 310, maxCounts: 3785);
        supervisor.Add(analog);
        if (!supervisor.Start())
        {
            return;
        }

        bool heats = false, wasHot = false;
        while (supervisor.Step())
        {
            heats = probe.TryRead(out int counts) && Celsius(counts) < (heats ? OffFromCelsius : OnBelowCelsius);
            element.Switch(heats);
            if (!wasHot && Celsius(counts) >= OffFromCelsius)
            {
                wasHot = true;
                Console.WriteLine("Preheated");
            }

            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    // The probe gives 0.5 V at 0 °C, and 10 mV more for each degree.
    private static int Celsius(int counts) => (counts * 330 / 4095) - 50;
}
