using System.IO.Hashing;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.VirtualBoard;

public class PeripheralTests : BoardTest
{
    private const uint CrcDr = 0x40023000, CrcCr = 0x40023008, Backup0 = 0x40002850;
    private const uint AdcSr = 0x40012000, AdcCr2 = 0x40012008, AdcSqr3 = 0x40012034;
    private const uint AdcJsqr = 0x40012038, AdcJdr1 = 0x4001203C, AdcDr = 0x4001204C, AdcCcr = 0x40012304;

    [Fact]
    public void The_crc_unit_gives_zlibs_crc_with_bits_reversed()
    {
        static uint Reversed(uint word) => Enumerable.Range(0, 32).Aggregate(0u, (result, bit) => (result << 1) | ((word >> bit) & 1));
        this[RccAhb1enr] |= 1 << 12;
        (this[CrcDr], this[CrcCr]) = (1, 1);
        Host.Call("store", CrcDr, Reversed(0x34333231));
        Host.Call("store", CrcDr, Reversed(0x38373635));
        Assert.Equal(Crc32.HashToUInt32("12345678"u8), ~Reversed(Host.Call("load", CrcDr)));
    }

    [Fact]
    public void Without_its_clock_a_peripheral_reads_zero_and_ignores_writes()
    {
        this[CrcDr] = 1;
        Assert.Equal(0u, this[CrcDr]);
        this[RccAhb1enr] |= 1 << 12;
        Assert.Equal(uint.MaxValue, this[CrcDr]);
    }

    [Fact]
    public void Backup_registers_need_dbp_and_survive_all_but_power_loss()
    {
        this[Backup0] = 1;
        Assert.Equal(0u, this[Backup0]);
        UnlockBackupDomain();
        (this[Backup0 + (4 * 19)], this[Scratch]) = (2, 2);
        Board.Reset(ResetCause.IndependentWatchdog);
        this[Backup0 + (4 * 19)] = 3;
        Assert.Equal((2u, 2u), (this[Backup0 + (4 * 19)], this[Scratch]));
        Board.Reset(ResetCause.PowerOn);
        Assert.Equal(0u, this[Backup0 + (4 * 19)]);
        Assert.NotEqual(2u, this[Scratch]);
    }

    [Theory]
    [InlineData(3u, 3.3, 0u, 1241u)]
    [InlineData(17u, 3.3, 0u, 0u)]
    [InlineData(17u, 3.3, 1u << 23, 1502u)]
    [InlineData(17u, 2.5, 1u << 23, 1982u)]
    public void A_conversion_takes_time_and_measures_against_the_supply(uint channel, double supply, uint ccr, uint expected)
    {
        (Board.Adc[3], Board.Adc.SupplyVolts) = (1.0, supply);
        (this[RccApb2enr], this[AdcCcr], this[AdcSqr3], this[AdcCr2], this[AdcCr2]) = (1 << 8, ccr, channel, 1, 1 | (1 << 30));
        Assert.Equal(0u, this[AdcSr] & 2);
        Wait(0.001);
        Assert.Equal((2u, expected, 0u), (this[AdcSr] & 2, this[AdcDr], this[AdcSr] & 2));
    }

    [Theory]
    [InlineData(1, 9u, 17, 1241u)] // PB1
    [InlineData(2, 9u, 83, 1241u)] // PF3
    [InlineData(2, 9u, 17, 0u)]
    [InlineData(2, 13u, 35, 1241u)] // PC3
    public void Adc2_and_adc3_read_their_own_pins(int index, uint channel, int pin, uint expected)
    {
        uint offset = 0x100 * (uint)index;
        Board.Adc[new NfClassB.Images.Pin(pin)] = 1.0;
        (this[RccApb2enr], this[AdcSqr3 + offset], this[AdcCr2 + offset], this[AdcCr2 + offset]) =
            (0x100u << index, channel, 1, 1 | (1 << 30));
        Wait(0.001);
        Assert.Equal((0x12u << (8 * index), expected), (this[AdcCcr - 4], this[AdcDr + offset]));
    }

    [Fact]
    public void An_injected_conversion_of_the_reference_matches_its_calibration()
    {
        (this[RccApb2enr], this[AdcCcr], this[AdcJsqr], this[AdcCr2], this[AdcCr2]) = (1 << 8, 1 << 23, 17 << 15, 1, 1 | (1 << 22));
        Wait(0.001);
        Assert.Equal((4u, this[0x1FFF7A28] >> 16), (this[AdcSr] & 4, this[AdcJdr1]));
    }

    [Fact]
    public void A_usart_keeps_the_first_unread_byte_and_flags_the_overrun()
    {
        const uint Sr = 0x40004800, Dr = Sr + 4;
        (this[RccApb1enr], this[Sr + 8], this[Sr + 0x0C]) = (1 << 18, 4200, 0x2004);
        Board.Usarts[2].Receive([5, 6]);
        Wait(1.5);
        Assert.Equal(0xE0u, this[Sr]);
        Wait(1);
        Assert.Equal((0xE8u, 5u, 0xC0u), (this[Sr], this[Dr], this[Sr]));
    }

    [Fact]
    public void A_usart_flags_an_idle_line_once_a_frame_after_the_last_byte()
    {
        // At 1 ms a frame, with IDLEIE.
        const uint Sr = 0x40004800, Dr = Sr + 4, Idle = 0x10, NvicIspr1 = 0xE000E204, Usart3 = 1 << 7;
        (this[RccApb1enr], this[Sr + 8], this[Sr + 0x0C]) = (1 << 18, 4200, 0x2014);
        Board.Usarts[2].Receive([5, 6]);
        Wait(2.9);
        Assert.Equal((0u, 0u), (this[Sr] & Idle, this[NvicIspr1]));
        Wait(0.2);
        _ = this[Dr];
        Assert.Equal((Idle, Usart3), (this[Sr] & Idle, this[NvicIspr1]));
        _ = this[Dr];
        Wait(5);
        Assert.Equal(0u, this[Sr] & Idle);
    }

    [Fact]
    public void A_usart_s_frame_has_its_parity_bit_and_stop_bits()
    {
        const uint Sr = 0x40004800, Rxne = 0x20;
        (this[RccApb1enr], this[Sr + 8], this[Sr + 0x10], this[Sr + 0x0C]) = (1 << 18, 4200, 2 << 12, 0x3404);
        Board.Usarts[2].Receive([5]);
        Wait(1.19);
        Assert.Equal(0u, this[Sr] & Rxne);
        Wait(0.02);
        Assert.Equal(Rxne, this[Sr] & Rxne);
    }

    [Fact]
    public void A_register_that_is_not_modelled_is_named_and_its_reads_are_counted()
    {
        const uint Can1Msr = 0x40006404;
        this[Can1Msr] = 1;
        _ = (this[Can1Msr], this[0x50001000], this[0x40016800], this[0x40007C00]);
        Wait(3);
        _ = this[Can1Msr];
        Assert.Equal(["CAN1", "USB OTG FS", "LTDC", "UART8"], Board.UnmodelledAccesses.Select(access => access.Peripheral));
        Assert.Equal(
            (true, 2, Board.Now),
            (Board.UnmodelledAccesses[0].IsWrite, Board.UnmodelledAccesses[0].Reads, Board.UnmodelledAccesses[0].LastRead));
    }

    [Fact]
    public void Ram_that_the_board_file_leaves_out_is_still_there()
    {
        using var board = new Stm32F4(BareImage.Board with { Ram = [new("SRAM", 0x20004000, 0x10000)] });
        foreach (uint address in (uint[])[0x20000000, 0x20014000, 0x2002FFFC, 0x1000FFFC])
        {
            board.Write32(address, 5);
            Assert.Equal(5u, board.Read32(address));
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => board.Read32(0x20030000));
    }

    [Fact]
    public void The_chip_tells_its_identity_and_flash_size() =>
        Assert.Equal((0x419u, 2048u), (this[0xE0042000] & 0xFFF, this[0x1FFF7A20] >> 16));

    [Fact]
    public void The_random_number_generator_gives_new_numbers()
    {
        (this[0x40023834], this[0x50060800]) = (1 << 6, 4);
        Assert.Equal(100, Enumerable.Range(0, 100).Select(_ => this[0x50060808]).Distinct().Count());
    }

    [Fact]
    public void Each_mpu_region_keeps_its_own_settings()
    {
        const uint Rnr = 0xE000ED98, Rbar = Rnr + 4, Rasr = Rnr + 8;
        (this[Rbar], this[Rasr], this[Rnr], this[Rasr], this[Rnr]) = (0x20000013, 9, 0, 5, 3);
        Assert.Equal((0x20000003u, 9u), (this[Rbar], this[Rasr]));
    }

    [Fact]
    public void An_unaligned_store_lands_and_one_past_the_end_of_ram_faults()
    {
        Assert.Equal(0x11223344u, Host.Call("store_and_load", Scratch + 0x3FF, 0x11223344));
        Assert.Equal(0x20030000u, Assert.Throws<KernelAbortedException>(() => Host.Call("store", 0x2002FFFE, 1)).Fault.Address);
    }
}
