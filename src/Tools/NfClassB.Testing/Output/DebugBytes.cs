using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Passes what firmware sends on the debug UART to its line. Of nanoCLR's packets, only the text is passed.</summary>
internal static class DebugBytes
{
    public static void Connect(Stm32F4 chip, SerialLine line)
    {
        line.IsDebugText = true;
        if (!chip.Flash.Contains(WireProtocol.Marker))
        {
            line.Uart.Sent += value => line.Add(value);
            return;
        }

        WireProtocol protocol = chip.Track(new WireProtocol());
        line.Uart.Sent += protocol.Add;
        protocol.Text += value => line.Add(value);
        chip.WasReset += _ => protocol.Flush();
    }
}
