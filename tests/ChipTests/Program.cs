using System;
using System.Device.Adc;
using System.Threading;
using nanoFramework.Hardware.Stm32;

namespace NfClassB.ChipTests;

/// <summary>Runs the tests on nanoCLR. For another board, change <see cref="Board"/> and <see cref="ReferenceChannel"/>.</summary>
internal sealed class Program : IRuntime
{
    // The firmware's own number for VREFINT, from its target_system_device_adc_config.cpp.
    private const int ReferenceChannel = 10;

    private readonly AdcChannel _reference = new AdcController().OpenChannel(ReferenceChannel);

    public Board Board { get; } = Boards.NucleoF429ZI;

    public uint Milliseconds => (uint)(DateTime.UtcNow.Ticks / TimeSpan.TicksPerMillisecond);

    public static void Main() => new Suite(new Program()).Run();

    public void Print(string line) => Console.WriteLine(line);

    public void Sleep(int milliseconds) => Thread.Sleep(milliseconds);

    public void EnterStandby() => Power.EnterStandbyMode();

    public int ReadReference() => _reference.ReadValue();
}
