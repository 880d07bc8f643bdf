using System;
using System.Device.Gpio;
using System.Threading;
using nanoFramework.Hardware.Stm32;

namespace NfClassB.Appliance;

/// <summary>The heater's program, which runs on a real board and under <c>nfclassb demo</c>.</summary>
public static class Program
{
    private const int StepsPerReport = 250;

    // Byte positions in the backup registers, below the library's record. Clearing the fault leaves these for a service call.
    private const uint LastCodePosition = 0;
    private const uint LastReasonPosition = 4;

    public static void Main()
    {
        // For another board, change this line.
        Board board = Boards.NucleoF429ZI;
        if (Utilities.DeviceId != board.DeviceId)
        {
            Console.WriteLine(
                "NfClassB ERROR module=supervisor: this chip is 0x"
                    + Utilities.DeviceId.ToString("X3") + ", not that of a " + board.Name + ".");
            return;
        }

        // The heater's monitors call the native module before its supervisor has checked for it.
        var probe = new Scheduler(board);
        if (probe.Init() != StlStatus.Ok && probe.LastFault.Reason == FaultReason.NativeMismatch)
        {
            RefuseFirmware(board, probe.LastFault);
        }

        uint lastCode = BackupMemory.ReadUInt32(LastCodePosition);
        if (lastCode != 0)
        {
            Console.WriteLine(
                "Last fault since power-on: code " + lastCode.ToString() + ", reason "
                    + BackupMemory.ReadUInt32(LastReasonPosition).ToString() + ".");
        }

        var heater = new Heater(board, new GpioController(), OnFailure);
        Supervisor supervisor = heater.Supervisor;
        if (heater.Policy != null)
        {
            Console.WriteLine(heater.Policy.ToString());
        }

        if (heater.Start())
        {
            ReportStartUp(supervisor);
        }
        else if (supervisor.RecordedFault != null)
        {
            Console.WriteLine("That fault is from before the reset. Press the user button to clear it.");
        }

        long dueMs = Environment.TickCount64;
        for (uint steps = 1; ; steps++)
        {
            heater.Step();
            if (steps % StepsPerReport == 0 && supervisor.IsRunning)
            {
                Console.WriteLine(
                    steps.ToString() + " steps passed. A pass takes " + (supervisor.PassMicroseconds / 1000).ToString() + " ms.");
            }

            dueMs = SleepUntil(dueMs + Heater.StepMs);
        }
    }

    /// <summary>The LED and the button count steps, so those keep their rhythm however long each takes.</summary>
    /// <returns>When the step that follows was due. One that is late is not made up for.</returns>
    private static long SleepUntil(long dueMs)
    {
        long nowMs = Environment.TickCount64;
        long waitMs = dueMs - nowMs;
        if (waitMs is < 0 or > Heater.StepMs)
        {
            return nowMs;
        }

        Thread.Sleep((int)waitMs);
        return dueMs;
    }

    private static void RefuseFirmware(Board board, Fault fault)
    {
        Console.WriteLine(fault.ToString());
        Console.WriteLine("This firmware lacks NfClassB's native module, or has another version of it.");
        var led = new StatusLed(new GpioController().OpenPin(board.LedPin, PinMode.Output));
        while (true)
        {
            led.Step(fault);
            Thread.Sleep(Heater.StepMs);
        }
    }

    private static void ReportStartUp(Supervisor supervisor)
    {
        Console.WriteLine("Start-up test passed: " + supervisor.FlashBytesTested.ToString() + " bytes of flash, "
            + supervisor.RamBytesTested.ToString() + " of RAM, " + supervisor.RamBytesLeftOut.ToString() + " left out.");
        if (supervisor.FlashReference != FlashReference.CrcTable)
        {
            Console.WriteLine("Part of flash is tested against CRCs taken at this start. Stamp the image before it ships.");
        }
    }

    private static void OnFailure(int code, Fault fault)
    {
        BackupMemory.WriteUInt32(LastCodePosition, (uint)code);
        BackupMemory.WriteUInt32(LastReasonPosition, (uint)fault.Reason);
        Console.WriteLine(fault.ToString());
    }
}
