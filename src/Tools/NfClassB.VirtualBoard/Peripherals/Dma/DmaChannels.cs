namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// Which channel of which stream hears the requests of a USART, SPI, I2C or ADC on an STM32F42x (RM0090 section 10.3.3).
/// </summary>
internal static class DmaChannels
{
    /// <summary>Other chips connect some more.</summary>
    public const uint DeviceId = 0x419;

    // For reading the peripheral and for writing it. Each place is three digits: the controller, the stream and the channel.
    private static readonly Dictionary<uint, (string Reads, string Writes)> Places = new()
    {
        [0x40011000] = ("224 254", "274"), // USART1
        [0x40004400] = ("154", "164"), // USART2
        [0x40004800] = ("114", "134 147"), // USART3
        [0x40004C00] = ("124", "144"), // UART4
        [0x40005000] = ("104", "174"), // UART5
        [0x40011400] = ("215 225", "265 275"), // USART6
        [0x40013000] = ("203 223", "233 253"), // SPI1
        [0x40003800] = ("130", "140"), // SPI2
        [0x40003C00] = ("100 120", "150 170"), // SPI3
        [0x40013400] = ("204 235", "214 245"), // SPI4
        [0x40015000] = ("232 257", "242 267"), // SPI5
        [0x40015400] = ("261", "251"), // SPI6
        [0x40005400] = ("101 151", "161 171"), // I2C1
        [0x40005800] = ("127 137", "177"), // I2C2
        [0x40005C00] = ("123", "143"), // I2C3
        [0x40012000] = ("200 240", ""), // ADC1
        [0x40012100] = ("221 231", ""), // ADC2
        [0x40012200] = ("202 212", ""), // ADC3
    };

    /// <param name="stream">The address of the stream's registers.</param>
    /// <param name="peripheral">The address of the peripheral's.</param>
    public static bool Connects(uint stream, uint channel, uint peripheral, bool toPeripheral)
    {
        const uint Dma1 = 0x40026000, ControllerSize = 0x400, FirstStream = 0x10, StreamSize = 0x18;
        string place = $"{1 + ((stream - Dma1) / ControllerSize)}{((stream % ControllerSize) - FirstStream) / StreamSize}{channel}";
        return (toPeripheral ? Places[peripheral].Writes : Places[peripheral].Reads).Contains(place, StringComparison.Ordinal);
    }
}
