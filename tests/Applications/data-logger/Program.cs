using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using System.IO.Ports;
using System.Threading;
using NfClassB;

// Echoes COM6 while three more threads keep SPI5, I2C2 and ADC3 busy. It names no address. At most 1 KiB of RAM may go
// untested, no transfer may be spoilt, and a stuck cell anywhere else must be found. It needs the C heap in SRAM.
public static class Program
{
    private const int Load = 24; // PB8

    private static int _spi;
    private static int _i2c;
    private static int _adc;
    private static int _spoilt;

    public static void Main()
    {
        GpioPin load = new GpioController().OpenPin(Load, PinMode.Output);
        var port = new SerialPort("COM6", 9600) { ReadTimeout = Timeout.Infinite, WriteTimeout = Timeout.Infinite };
        port.Open();
        new Thread(() => Echo(port)).Start();
        new Thread(UseSpi).Start();
        new Thread(UseI2c).Start();
        new Thread(UseAdc).Start();

        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.AddSafeOutput(Load);
        supervisor.SetRamLeftOutLimit(1024);
        supervisor.Start();
        uint leftOut = 0;
        for (int step = 1; supervisor.Step(); step++)
        {
            load.Write(PinValue.High);
            leftOut = supervisor.RamBytesLeftOut > leftOut ? supervisor.RamBytesLeftOut : leftOut;
            if (step % 10 == 0)
            {
                Console.WriteLine("left out " + leftOut + " spi " + _spi + " i2c " + _i2c + " adc " + _adc + " spoilt " + _spoilt);
            }

            Thread.Sleep(supervisor.StepMilliseconds);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Echo(SerialPort port)
    {
        while (true)
        {
            if (port.BytesToRead == 0)
            {
                Thread.Sleep(5);
                continue;
            }

            byte[] bytes = new byte[port.BytesToRead];
            port.Write(bytes, 0, port.Read(bytes, 0, bytes.Length));
        }
    }

    // The device takes a register's number first, with bit 7 set for a read.
    private static void UseSpi()
    {
        SpiDevice memory = SpiDevice.Create(new SpiConnectionSettings(5, 86) { ClockFrequency = 400000 });
        for (; ; _spi++)
        {
            byte[] page = Page(_spi, 97), command = new byte[page.Length], answer = new byte[page.Length];
            memory.Write(page);
            command[0] = 0x80;
            memory.TransferFullDuplex(command, answer);
            Compare(page, answer, 1);
            Thread.Sleep(3);
        }
    }

    private static void UseI2c()
    {
        I2cDevice memory = I2cDevice.Create(new I2cConnectionSettings(2, 0x50, I2cBusSpeed.StandardMode));
        for (; ; _i2c++)
        {
            byte[] page = Page(_i2c, 33), answer = new byte[page.Length - 1];
            memory.Write(page);
            memory.WriteRead(new byte[1], answer);
            Compare(page, answer, 0);
            Thread.Sleep(3);
        }
    }

    private static void UseAdc()
    {
        // PF3, at 1.21 V. ADC1 will not do: the firmware gives its DMA stream to SPI5 too.
        AdcChannel sensor = new AdcController().OpenChannel(3);
        for (; ; _adc++)
        {
            _spoilt += sensor.ReadValue() is > 1450 and < 1550 ? 0 : 1;
            Thread.Sleep(2);
        }
    }

    private static byte[] Page(int number, int length)
    {
        byte[] page = new byte[length];
        for (int i = 1; i < length; i++)
        {
            page[i] = (byte)(number + (7 * i));
        }

        return page;
    }

    private static void Compare(byte[] page, byte[] answer, int first)
    {
        for (int i = 1; i < page.Length; i++)
        {
            _spoilt += answer[first + i - 1] == page[i] ? 0 : 1;
        }
    }
}
