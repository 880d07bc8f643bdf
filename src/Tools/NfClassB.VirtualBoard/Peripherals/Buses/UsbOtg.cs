namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// The OTG_FS or OTG_HS core (RM0090 sections 34 and 35) with no cable. Resets and flushes end at once, the core takes the mode that it is
/// forced into, and settings keep their values. Nothing is ever sent or received, and no interrupt comes.
/// </summary>
internal sealed class UsbOtg : Peripheral
{
    private const uint CSRST = 1, AHBIDL = 1u << 31, TXFNUM = 0x1F << 6, FHMOD = 1 << 29, PHYSEL = 1 << 6;
    private const uint CMOD = 1, NPTXFE = 1 << 5, GINAKEFF = 1 << 6, GONAKEFF = 1 << 7, PTXFE = 1 << 26, CIDSTS = 1 << 16;
    private const uint GINSTS = 4, GONSTS = 8, SGINAK = 1 << 7, CGINAK = 1 << 8, SGONAK = 1 << 9, CGONAK = 1 << 10;
    private const uint NAKSTS = 1 << 17, CNAK = 1 << 26, SNAK = 1 << 27, SetsDataPid = 3 << 28, Disable = 1 << 30, Enable = 1u << 31;
    private const uint EPDISD = 2, CHH = 2, INEPNE = 1 << 6, TXFE = 1 << 7, USBAEP = 1 << 15;

    private readonly Register _gusbcfg, _dctl;

    private UsbOtg(Stm32F4 board, uint address, ClockGate gate, bool isHighSpeed)
        : base(board, address, 0xE04, gate)
    {
        (uint endpoints, uint channels) = isHighSpeed ? (6u, 12u) : (4u, 8u);
        Define(0x000, writable: 0xE02, read: () => RegisterAt(address)!.Value | (IsHost ? 0 : CIDSTS)); // GOTGCTL
        Define(0x004, writable: 0); // GOTGINT
        Define(0x008, writable: 0x1BF); // GAHBCFG
        _gusbcfg = isHighSpeed ? Define(0x00C, 0x0A00) : Define(0x00C, 0x0A00 | PHYSEL, ~PHYSEL);
        Define(0x010, AHBIDL, TXFNUM | CSRST, write: WriteReset); // GRSTCTL
        Define(0x014, writable: 0, read: ReadInterrupts); // GINTSTS
        Define(0x018); // GINTMSK
        DefineArray(0x01C, 2, writable: 0); // GRXSTSR, GRXSTSP
        Define(0x024, 0x200, 0xFFFF); // GRXFSIZ
        Define(0x028, 0x200); // HNPTXFSIZ, DIEPTXF0
        Define(0x02C, 0x00080200, writable: 0); // HNPTXSTS
        Define(0x038); // GCCFG
        Define(0x03C, isHighSpeed ? 0x1100u : 0x1200); // CID
        DefineArray(0x100, 16); // HPTXFSIZ, DIEPTXFx

        Define(0x400, writable: 7); // HCFG
        Define(0x404, 0xEA60, 0xFFFF); // HFIR
        Define(0x408, 0x3FFF, writable: 0); // HFNUM
        Define(0x410, 0x00080100, writable: 0); // HPTXSTS
        Define(0x414, writable: 0); // HAINT
        Define(0x418, writable: 0xFFFF); // HAINTMSK
        Define(0x440, writable: 0x1F1C0); // HPRT
        for (uint channel = 0; channel < channels; channel++)
        {
            DefineChannel(0x500 + (0x20 * channel));
        }

        Define(0x800, 0x02200000); // DCFG
        _dctl = Define(0x804, writable: 0xFF3, write: WriteDeviceControl);
        Define(0x808, 0x10, writable: 0); // DSTS
        DefineArray(0x810, 2); // DIEPMSK, DOEPMSK
        Define(0x818, writable: 0); // DAINT
        Define(0x81C); // DAINTMSK
        Define(0x828, 0x17D7, 0xFFFF); // DVBUSDIS
        Define(0x82C, 0x5B8, 0xFFF); // DVBUSPULSE
        DefineArray(0x830, 2); // DTHRCTL, DIEPEMPMSK
        for (uint endpoint = 0; endpoint < endpoints; endpoint++)
        {
            DefineEndpoint(0x900 + (0x20 * endpoint), endpoint, isIn: true);
            DefineEndpoint(0xB00 + (0x20 * endpoint), endpoint, isIn: false);
        }

        Define(0xE00, writable: 3); // PCGCCTL
    }

    // With no cable the ID pin is high, which makes a device.
    private bool IsHost => _gusbcfg.Has(FHMOD);

    public static UsbOtg[] All(Stm32F4 board) =>
    [
        new(board, 0x50000000, new(PeripheralBus.Ahb2, 7), isHighSpeed: false),
        new(board, 0x40040000, new(PeripheralBus.Ahb1, 29), isHighSpeed: true),
    ];

    // A soft reset and a flush clear their own bits, and leave the settings.
    private void WriteReset(uint value) => RegisterAt(BaseAddress + 0x010)!.Value = value & ~CSRST;

    private uint ReadInterrupts() =>
        NPTXFE | PTXFE | (IsHost ? CMOD : 0) | (_dctl.Has(GINSTS) ? GINAKEFF : 0) | (_dctl.Has(GONSTS) ? GONAKEFF : 0);

    private void WriteDeviceControl(uint value)
    {
        _dctl.Value = value & ~(SGINAK | CGINAK | SGONAK | CGONAK);
        _dctl.Set(GINSTS, (value & (GINSTS | SGINAK)) != 0 && (value & CGINAK) == 0);
        _dctl.Set(GONSTS, (value & (GONSTS | SGONAK)) != 0 && (value & CGONAK) == 0);
    }

    private void DefineChannel(uint offset)
    {
        Register flags = DefineFlags(offset + 0x08, always: 0), control = null!; // HCINTx
        control = Define(offset, write: value => control.Value = Halt(value, flags, CHH)); // HCCHARx
        Define(offset + 0x04); // HCSPLTx
        DefineArray(offset + 0x0C, 3); // HCINTMSKx, HCTSIZx, HCDMAx
    }

    private void DefineEndpoint(uint offset, uint number, bool isIn)
    {
        Register flags = DefineFlags(offset + 0x08, always: isIn ? TXFE : 0), control = null!; // DIEPINTx, DOEPINTx
        control = Define(offset, number == 0 ? USBAEP : 0, ~NAKSTS, write: value => // DIEPCTLx, DOEPCTLx
        {
            control.Value = Halt(value, flags, EPDISD) & ~(CNAK | SNAK | SetsDataPid);
            control.Set(NAKSTS, (value & (NAKSTS | SNAK)) != 0 && (value & CNAK) == 0);
            flags.Value |= isIn && (value & SNAK) != 0 ? INEPNE : 0;
        });
        DefineArray(offset + 0x10, 2); // DxEPTSIZx, DxEPDMAx
        if (isIn)
        {
            Define(offset + 0x18, 0x200, writable: 0); // DTXFSTSx
        }
    }

    /// <summary>Flags that a written one clears.</summary>
    private Register DefineFlags(uint offset, uint always)
    {
        Register flags = null!;
        return flags = Define(offset, read: () => flags.Value | always, write: value => flags.Value &= ~value);
    }

    /// <summary>A channel or an endpoint that is told to stop does so at once, and flags that.</summary>
    private static uint Halt(uint control, Register flags, uint halted)
    {
        flags.Value |= (control & (Disable | Enable)) == (Disable | Enable) ? halted : 0;
        return (control & Disable) != 0 ? control & ~(Disable | Enable) : control;
    }
}
