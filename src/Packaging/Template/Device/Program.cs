using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Threading;
using NfClassB;
using NfClassB.Monitors;

namespace My.Appliance_1;

/// <summary>
/// A kettle, to be turned into your own appliance. It heats while its switch is on, until the water boils. After a failure it
/// stays off until the power is removed. The board and the tests both run this very program.
/// </summary>
public static class Program
{
    // Pins are 16 × port + bit. The firmware pulls most of them up while it boots, which would switch a load on.
    // It leaves these alone: PF7, PF8, PF9 and PA8.
    private const int RelayPin = 87; // PF7: high switches the heating on
    private const int EnablePin = 88; // PF8: pulses while all is well, for a charge pump that holds a second relay
    private const int ContactPin = 69; // PE5: low while the relay is closed
    private const int SwitchPin = 66; // PE2: low while the switch is on
    private const int LampPin = 23; // PB7: the blue LED, which is lit while the kettle heats
    private const int SensorPin = 3; // PA3: 0.5 V at 0 °C, and 10 mV more for each degree
    private const int SensorChannel = 0; // The firmware's number for PA3

    // Any fault must switch the heating off within this time.
    private const int ProcessSafetyTimeMs = 1000;

    // Outside these the sensor is broken, or the kettle is dry.
    private const int LowestCelsius = -20, HighestCelsius = 120;
    private const int BoilingCelsius = 98;

    public static void Main()
    {
        var gpio = new GpioController();
        GpioPin onSwitch = gpio.OpenPin(SwitchPin, PinMode.InputPullUp);
        GpioPin lamp = gpio.OpenPin(LampPin, PinMode.Output);
        AdcChannel sensor = new AdcController().OpenChannel(SensorChannel);

        // The supervisor tests the CPU, flash, RAM, clock and stack by itself, and runs the monitors that it is given.
        var supervisor = new Supervisor(Boards.NucleoF429ZI, ProcessSafetyTimeMs, (code, fault) => Console.WriteLine(fault.ToString()));
        var analog = new AnalogMonitor();
        analog.AddSensor(SensorPin, CountsAt(LowestCelsius), CountsAt(HighestCelsius));
        supervisor.Add(analog);

        // Two ways to switch off. The second still works if the relay welds, its pin sticks or the clock stops.
        var relay = new SafeOutput(supervisor, RelayPin, feedbackPin: ContactPin, feedbackActive: ActiveLevel.Low, settleMilliseconds: 40);
        supervisor.AddPulsedEnable(EnablePin);

        supervisor.Start();
        bool hasBoiled = false;
        while (supervisor.Step())
        {
            bool isSwitchedOn = onSwitch.Read() == PinValue.Low;
            hasBoiled = isSwitchedOn && (hasBoiled || sensor.ReadValue() >= CountsAt(BoilingCelsius));
            bool heats = isSwitchedOn && !hasBoiled;
            relay.Switch(heats);
            lamp.Write(heats);
            Thread.Sleep(supervisor.StepMilliseconds);
        }

        // A test has failed, and the supervisor holds both relays off.
        lamp.Write(PinValue.Low);
        Thread.Sleep(Timeout.Infinite);
    }

    // The ADC reads 4095 at 3300 mV.
    private static int CountsAt(int celsius) => (500 + (10 * celsius)) * 4095 / 3300;
}
