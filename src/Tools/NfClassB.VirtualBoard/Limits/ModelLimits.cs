using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>
/// The settings that a register stores and the model does not act on, by RM0090 and PM0214. When the core makes one, it goes into the
/// <see cref="FeatureLog"/>. Each line gives a register's offset, the test for the setting, and its name.
/// </summary>
internal static class ModelLimits
{
    private const double HzPerWaitState = 30e6;

    public static void Watch(Stm32F4 board)
    {
        foreach (Peripheral peripheral in board.Peripherals)
        {
            var part = new Part(peripheral, board.Features);
            Action<Part>? list = peripheral switch
            {
                Scb => OfCore,
                Rcc => rcc => OfRcc(rcc, board),
                FlashInterface => OfFlash,
                Syscfg => OfSyscfg,
                Rtc => OfRtc,
                GeneralTimer => OfTimer,
                Usart => OfUsart,
                I2c => OfI2c,
                Spi => OfSpi,
                Adc => OfAdc,
                AdcCommon => OfAdcCommon,
                DmaStream => OfDmaStream,
                Ethernet => OfEthernet,
                Rng => OfRng,
                UsbOtg => OfUsb,
                _ => null,
            };
            list?.Invoke(part);
        }
    }

    private static void OfCore(Part scb)
    {
        scb.Lacks(0x14, 1 << 4, "the trap for division by zero"); // CCR.DIV_0_TRP
        scb.Lacks(0x14, 1 << 3, "the trap for unaligned access"); // CCR.UNALIGN_TRP
        scb.Lacks(0x94, 1, "the MPU's checks"); // MPU_CTRL.ENABLE
    }

    private static void OfRcc(Part rcc, Stm32F4 board)
    {
        Register acr = board.FlashInterface.RegisterAt(board.FlashInterface.BaseAddress)!;
        rcc.Lacks(0x00, 1 << 19, "the clock security system"); // CR.CSSON
        rcc.Lacks(0x0C, 0x7F00, "the interrupts for a ready clock"); // CIR

        // CFGR, against FLASH.ACR.LATENCY at the supply that needs the fewest.
        rcc.Lacks(
            0x08,
            _ => board.Rcc.CoreHz / board.Rcc.SystemClockFactor > (acr.Field(0, 4) + 1) * HzPerWaitState + 1,
            "wrong reads of flash at a clock that is too fast for its wait states");
    }

    private static void OfFlash(Part flash) => flash.Lacks(0x08, uint.MaxValue, "changing the option bytes"); // OPTKEYR

    private static void OfSyscfg(Part syscfg) => syscfg.Lacks(0x00, 7, "another memory at address 0"); // MEMRMP.MEM_MODE

    private static void OfRtc(Part rtc)
    {
        rtc.Lacks(0x08, 1 << 11, "time stamps"); // CR.TSE
        rtc.Lacks(0x08, 0x90, "calibration"); // CR.DCE, REFCKON
        rtc.Lacks(0x08, 0xE00000, "the output pin"); // CR.OSEL, COE
        rtc.Lacks(0x3C, 0x81FF, "calibration"); // CALR
        rtc.Lacks(0x40, 0x09, "tamper detection"); // TAFCR.TAMPxE
        rtc.Lacks(0x44, 0x0F000000, "alarms within a second"); // ALRMASSR.MASKSS
        rtc.Lacks(0x48, 0x0F000000, "alarms within a second"); // ALRMBSSR.MASKSS
    }

    private static void OfTimer(Part timer)
    {
        const uint Ccmr1 = 0x18, Ccmr2 = 0x1C, Ccer = 0x20, Or = 0x50, Tim5 = 0x40000C00;
        timer.Lacks(0x00, 0x70, "counting down, or up and down"); // CR1.DIR, CMS
        timer.Lacks(0x08, 0x4007, "slave modes, encoders and external clocks"); // SMCR.SMS, ECE
        timer.Lacks(0x0C, 0x5F00, "DMA requests"); // DIER.xDE
        timer.Lacks(0x44, bdtr => (bdtr & timer[0x44] & 0xFF) != 0, "dead time"); // BDTR.DTG
        timer.Lacks(0x44, bdtr => (bdtr & timer[0x44] & (1 << 12)) != 0, "the break input"); // BDTR.BKE
        foreach (uint offset in (uint[])[Ccmr1, Ccmr2, Ccer])
        {
            timer.Lacks(offset, _ => AnyChannel(CapturesPin), "capture from a pin");
            timer.Lacks(offset, _ => AnyChannel(SwitchesOnMatch), "setting, clearing or toggling a pin on a match");
        }

        uint Mode(int channel) => timer[channel < 2 ? Ccmr1 : Ccmr2] >> (8 * (channel % 2));
        bool CapturesClock(int channel) => timer.Address == Tim5 && channel == 3 && timer[Or] >> 6 is 1 or 2;
        bool CapturesPin(int channel) => (Mode(channel) & 3) != 0 && !CapturesClock(channel); // CCxS
        bool SwitchesOnMatch(int channel) => (Mode(channel) & 0x73) is 0x10 or 0x20 or 0x30; // OCxM
        bool AnyChannel(Func<int, bool> test)
        {
            for (int channel = 0; channel < 4; channel++)
            {
                if (((timer[Ccer] >> (4 * channel)) & 5) != 0 && test(channel)) // CCxE, CCxNE
                {
                    return true;
                }
            }

            return false;
        }
    }

    private static void OfUsart(Part usart)
    {
        usart.Lacks(0x0C, cr1 => (cr1 & 0x1400) == 0x1000, "the ninth data bit"); // CR1.M without PCE
        usart.Lacks(0x0C, 1, "sending a break"); // CR1.SBK
        usart.Lacks(0x0C, 2, "mute mode"); // CR1.RWU
        usart.Lacks(0x10, 0x4800, "LIN and synchronous modes"); // CR2.LINEN, CLKEN
        usart.Lacks(0x14, 0x2A, "half-duplex, IrDA and smartcard modes"); // CR3.HDSEL, IREN, SCEN
        usart.Lacks(0x14, 0x300, "flow control by RTS and CTS"); // CR3.RTSE, CTSE
    }

    private static void OfI2c(Part i2c)
    {
        // A master may have an address of its own, and sets ACK during a transfer. With ACK on a free bus, it listens for that address.
        const uint PE = 1, START = 1 << 8, ACK = 1 << 10, Oar1 = 0x08, Sr2 = 0x18, MSL = 1;
        i2c.Lacks(
            0x00, cr1 => (cr1 & (PE | START | ACK)) == (PE | ACK) && (i2c[Oar1] & 0x3FF) != 0 && (i2c[Sr2] & MSL) == 0, "slave mode");
        i2c.Lacks(0x00, 0x22, "SMBus and packet error checking"); // CR1.SMBUS, ENPEC
    }

    private static void OfSpi(Part spi)
    {
        spi.Lacks(0x00, cr1 => (cr1 & 0x44) == 0x40, "slave mode"); // CR1.SPE without MSTR
        spi.Lacks(0x00, 1 << 7, "sending the lowest bit first"); // CR1.LSBFIRST
        spi.Lacks(0x00, 1 << 13, "the CRC"); // CR1.CRCEN
        spi.Lacks(0x1C, 1 << 11, "I2S"); // I2SCFGR.I2SMOD
    }

    private static void OfAdc(Part adc)
    {
        adc.Lacks(0x04, 0xC00000, "the analog watchdog"); // CR1.AWDEN, JAWDEN
        adc.Lacks(0x04, 0x1C00, "discontinuous and auto-injected conversions"); // CR1.DISCEN, JDISCEN, JAUTO
        adc.Lacks(0x08, 0x30300000, "conversions that a trigger starts"); // CR2.EXTEN, JEXTEN
        for (uint jofr = 0x14; jofr < 0x24; jofr += 4)
        {
            adc.Lacks(jofr, 0xFFF, "offsets of injected conversions");
        }
    }

    private static void OfAdcCommon(Part common)
    {
        common.Lacks(0x04, 1 << 22, "the VBAT channel"); // CCR.VBATE
        common.Lacks(0x04, 0x1F, "dual and triple modes"); // CCR.MULTI
    }

    // All in CR, and only with EN.
    private static void OfDmaStream(Part stream)
    {
        const uint EN = 1, PFCTRL = 1 << 5, MemoryToMemory = 1 << 7, Fcr = 0x14, DMDIS = 4;
        bool Copies(uint cr) => (cr & MemoryToMemory) != 0;
        bool UsesFifo() => (stream[Fcr] & DMDIS) != 0;
        bool SizesDiffer(uint cr) => ((cr >> 11) & 3) != ((cr >> 13) & 3); // PSIZE, MSIZE
        stream.Lacks(0x00, cr => (cr & EN) != 0 && UsesFifo() && !Copies(cr), "the FIFO and bursts");
        stream.Lacks(0x00, cr => (cr & EN) != 0 && (UsesFifo() || Copies(cr)) && SizesDiffer(cr), "packing");
        stream.Lacks(0x00, cr => (cr & (EN | PFCTRL)) == (EN | PFCTRL), "flow control by the peripheral");
    }

    private static void OfEthernet(Part ethernet)
    {
        ethernet.Lacks(0x10, 1, "the PHY"); // MACMIIAR.MB
        ethernet.Lacks(0x1018, 1 << 13, "sending"); // DMAOMR.ST
        ethernet.Lacks(0x101C, uint.MaxValue, "interrupts"); // DMAIER
    }

    private static void OfRng(Part rng) => rng.Lacks(0x00, 1 << 3, "the interrupt"); // CR.IE

    private static void OfUsb(Part usb) => usb.Lacks(0x38, 1 << 16, "USB traffic"); // GCCFG.PWRDWN

    private sealed class Part(Peripheral peripheral, FeatureLog log)
    {
        public uint Address => peripheral.BaseAddress;

        private string Name => peripheral switch
        {
            Scb => FeatureLog.Core,
            Adc adc => adc.Name,
            DmaStream stream => stream.Name,
            _ => PeripheralNames.At(Address),
        };

        /// <summary>What a register stores.</summary>
        public uint this[uint offset] => peripheral.RegisterAt(Address + offset)!.Value;

        /// <summary>The feature is in use once any of some bits is written.</summary>
        public void Lacks(uint offset, uint bits, string feature) => Lacks(offset, written => (written & bits) != 0, feature);

        /// <param name="isUsed">Is given what was written, after the write.</param>
        public void Lacks(uint offset, Func<uint, bool> isUsed, string feature) =>
            peripheral.RegisterAt(Address + offset)!.WrittenByCore += written =>
            {
                if (isUsed(written))
                {
                    log.Add(Name, feature);
                }
            };
    }
}
