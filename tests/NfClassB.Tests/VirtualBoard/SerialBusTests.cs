using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Tests.VirtualBoard;

/// <summary>I2C1 at 100 kHz and SPI1, each with a register device, driven as RM0090's sequences say.</summary>
public class SerialBusTests : BoardTest
{
    private const uint I2cCr1 = 0x40005400, I2cCr2 = I2cCr1 + 4, I2cDr = I2cCr1 + 0x10;
    private const uint I2cSr1 = I2cCr1 + 0x14, I2cSr2 = I2cCr1 + 0x18, I2cCcr = I2cCr1 + 0x1C;
    private const uint Start = 1 << 8, Stop = 1 << 9, Ack = 1 << 10, Btf = 4, Rxne = 1 << 6, Txe = 1 << 7, AckFailure = 1 << 10;
    private const uint SpiCr1 = 0x40013000, SpiCr2 = SpiCr1 + 4, SpiSr = SpiCr1 + 8, SpiDr = SpiCr1 + 0x0C;

    private static readonly Pin Select = new(4);

    private readonly RegisterDevice _device = new() { [0x10] = 0xA1, [0x11] = 0xA2, [0x12] = 0xA3, [0x13] = 0xA4 };

    public SerialBusTests()
    {
        (this[RccApb1enr], this[RccApb2enr], this[RccAhb1enr]) = (1 << 21, 1 << 12, this[RccAhb1enr] | (3 << 21));
        (this[I2cCcr], this[I2cCr1], this[SpiCr1]) = (210, 1, 0x344);
        Board.Gpio.Drive(Select, true);
    }

    [Fact]
    public void I2c_writes_registers_at_nine_bits_to_a_byte()
    {
        List<(byte, byte)> written = [];
        _device.Written += (register, value) => written.Add((register, value));
        Board.I2c(1).Attach(0x48, _device);
        Assert.Equal((Txe | 2, 7u), Address(0x90));
        (this[I2cDr], this[I2cDr]) = (0x20, 5);
        Wait(0.17);
        Assert.Equal((Txe, 0), (this[I2cSr1], written.Count));
        Wait(0.02);
        Assert.Equal((Txe | Btf, (0x20, 5)), (this[I2cSr1], Assert.Single(written)));
        this[I2cCr1] |= Stop;
        Wait(0.02);
        Assert.Equal((Ack | 1, 0u, 0u), (this[I2cCr1], this[I2cSr1], this[I2cSr2]));
    }

    [Fact]
    public void I2c_reads_by_dma_after_a_repeated_start_and_takes_no_byte_too_many()
    {
        Board.I2c(1).Attach(0x48, _device);
        Address(0x90);
        this[I2cDr] = 0x10;
        Wait(0.1);
        Stream(0x40026010, I2cDr, Scratch, 3, toPeripheral: false);
        this[I2cCr2] = 3 << 11;
        Assert.Equal((2u, 3u), Address(0x91));
        Wait(1);
        Assert.Equal((0xA3A2A1u, 0u), (this[Scratch], this[I2cSr1]));
    }

    [Fact]
    public void I2c_holds_the_clock_while_two_bytes_are_unread()
    {
        (_device[0], _device[1], _device[2]) = (7, 8, 9);
        Board.I2c(1).Attach(0x48, _device);
        Address(0x91);
        Wait(1);
        this[I2cCr1] &= ~Ack;
        Assert.Equal((Rxne | Btf, 7u, 8u, 0u), (this[I2cSr1], this[I2cDr], this[I2cDr], this[I2cSr1]));
        Wait(1);
        Assert.Equal((Rxne, 9u), (this[I2cSr1], this[I2cDr]));
    }

    [Fact]
    public void An_i2c_device_that_is_unplugged_in_a_transfer_acknowledges_no_more()
    {
        Board.I2c(1).Attach(0x48, _device);
        Address(0x90);
        ((II2cTarget)_device).IsPluggedIn = false;
        this[I2cDr] = 0x10;
        Wait(0.1);
        Assert.Equal(AckFailure, this[I2cSr1] & AckFailure);
    }

    [Fact]
    public void An_i2c_address_that_nobody_has_is_not_acknowledged()
    {
        Board.I2c(1).Attach(0x48, _device).Dispose();
        Board.I2c(2).Attach(0x48, _device);
        Assert.Equal(AckFailure, Address(0x90).Sr1);
        Assert.Contains(
            "I2C2 already has a device at 0x48",
            Assert.Throws<ArgumentException>(() => Board.I2c(2).Attach(0x48, new())).Message);
    }

    [Fact]
    public void An_eeprom_wraps_round_in_its_page_and_is_deaf_for_5_ms_from_the_stop()
    {
        Eeprom eeprom = Board.I2c(1).AttachEeprom(0x50);
        Address(0xA0);
        foreach (uint value in (uint[])[0x01, 0x1F, 7, 8])
        {
            this[I2cDr] = value;
            Wait(0.1);
        }

        Assert.Equal(0xFF, eeprom.Content[0x11F]);
        this[I2cCr1] |= Stop;
        Wait(4.8);
        Assert.Equal(AckFailure, Address(0xA0).Sr1);
        (this[I2cSr1], this[I2cCr1]) = (0, this[I2cCr1] | Stop);
        Wait(0.2);
        Assert.Equal(Txe | 2, Address(0xA0).Sr1);
        Assert.Equal((7, 8, 0xFF), (eeprom.Content[0x11F], eeprom.Content[0x100], eeprom.Content[0x120]));
    }

    [Fact]
    public void Spi_reaches_a_device_only_while_it_is_selected_and_each_selection_starts_afresh()
    {
        Board.Spi(1).Attach(Select, _device);
        Assert.Equal([0xFFu, 0xFF], Exchange(select: false, 0x90, 0));
        Exchange(select: true, 0x11, 0x55);
        Assert.Equal([0u, 0xA1, 0x55], Exchange(select: true, 0x90, 0, 0));
    }

    [Fact]
    public void Spi_at_full_speed_loses_nothing_to_dma_while_the_core_runs()
    {
        Board.Spi(1).Attach(Select, _device);
        Board.Gpio.Drive(Select, false);
        this[Scratch + 0x10] = 0x90;
        Stream(0x40026410, SpiDr, Scratch + 3, 5, toPeripheral: false);
        Stream(0x40026458, SpiDr, Scratch + 0x10, 5, toPeripheral: true);
        this[SpiCr2] = 3;
        Host.Call("busy_sums", 0, 100);
        Assert.Equal((0xA4A3A2A1u, 2u), (this[Scratch + 4], this[SpiSr]));
    }

    [Fact]
    public void An_unread_spi_frame_is_kept_and_the_overrun_flagged()
    {
        (this[SpiDr], this[SpiDr]) = (1, 2);
        Wait(0.01);
        Assert.Equal((0x43u, 0xFFu, 0x42u, 2u), (this[SpiSr], this[SpiDr], this[SpiSr], this[SpiSr]));
    }

    private (uint Sr1, uint Sr2) Address(uint addressAndDirection)
    {
        this[I2cCr1] |= Start | Ack;
        Wait(0.011);
        Assert.Equal((1u, 3u), (this[I2cSr1], this[I2cSr2]));
        this[I2cDr] = addressAndDirection;
        Wait(0.091);
        return (this[I2cSr1], this[I2cSr2]);
    }

    private uint[] Exchange(bool select, params uint[] bytes)
    {
        Board.Gpio.Drive(Select, !select);
        uint[] answers = Array.ConvertAll(bytes, value =>
        {
            this[SpiDr] = value;
            Wait(0.001);
            return this[SpiDr];
        });
        Board.Gpio.Drive(Select, true);
        return answers;
    }

    private void Stream(uint stream, uint peripheral, uint memory, uint items, bool toPeripheral) =>
        (this[stream + 8], this[stream + 0x0C], this[stream + 4], this[stream]) =
            (peripheral, memory, items, 0x401u | (toPeripheral ? 0x40u : 0));
}
