namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// The system control block (PM0214 section 4.4), with the MPU's and FPU's control registers, which only store their values.
/// </summary>
public sealed class Scb : Peripheral
{
    private const uint NMIPENDSET = 1u << 31, PENDSVSET = 1 << 28, PENDSVCLR = 1 << 27, PENDSTSET = 1 << 26, PENDSTCLR = 1 << 25;
    private const uint ISRPENDING = 1 << 22, RETTOBASE = 1 << 11;
    private const uint VECTKEY = 0x05FA, VECTKEYSTAT = 0xFA050000, PRIGROUP = 0x700, SYSRESETREQ = 4;
    private const uint SLEEPONEXIT = 2, SLEEPDEEP = 4, BFARVALID = 1 << 15, FORCED = 1 << 30, RbarValid = 0x10, RbarAddress = 0xFFFFFFE0;
    private const int MpuRegions = 8;

    private static readonly (int Number, int Bit)[] ActiveBits =
        [(Nvic.MemManage, 0), (Nvic.BusFault, 1), (Nvic.UsageFault, 3), (Nvic.SVCall, 7), (Nvic.PendSV, 10), (Nvic.SysTick, 11)];

    private readonly Register _vtor, _aircr, _scr, _shcsr, _bfar, _cpacr, _mpuRnr;
    private readonly uint[] _mpuBases = new uint[MpuRegions], _mpuAttributes = new uint[MpuRegions];
    private uint _faultStatus, _hardFaultStatus;

    internal Scb(Stm32F4 board)
        : base(board, 0xE000ED00, 0x248)
    {
        Define(0x00, 0x410FC241, writable: 0); // CPUID
        Define(0x04, read: ReadIcsr, write: WriteIcsr).Stores(NMIPENDSET | PENDSVSET | PENDSTSET, UpsetIcsr);
        _vtor = Define(0x08, writable: 0x3FFFFF80);
        _aircr = Define(0x0C, read: () => VECTKEYSTAT | _aircr!.Value, write: WriteAircr).Stores(PRIGROUP);
        _scr = Define(0x10, writable: 0x16);
        Define(0x14, 0x200, 0x31B); // CCR
        for (int first = Nvic.MemManage; first < Nvic.FirstInterrupt; first += 4)
        {
            int number = first;
            uint stored = first switch { 4 => 0x00F0F0F0, 8 => 0xF0000000, _ => 0xF0F00000 };
            Register shpr = null!;
            shpr = Define(0x14 + (uint)first, write: value => shpr.Value = board.Nvic.SetPriorities(number, value))
                .Stores(stored, mask => shpr.Value = board.Nvic.SetPriorities(number, shpr.Value ^ mask));
        }

        _shcsr = Define(0x24, writable: 0x70000, read: ReadShcsr, write: WriteShcsr).Stores(flip: mask => WriteShcsr(_shcsr!.Value ^ mask));
        Define(0x28, read: () => _faultStatus, write: value => _faultStatus &= ~value)
            .Stores(0x030FBFBB, mask => _faultStatus ^= mask); // CFSR
        Define(0x2C, read: () => _hardFaultStatus, write: value => _hardFaultStatus &= ~value)
            .Stores(0xC0000002, mask => _hardFaultStatus ^= mask); // HFSR
        Define(0x30, writable: 0); // DFSR
        Define(0x34); // MMFAR
        _bfar = Define(0x38);
        Define(0x3C, writable: 0); // AFSR
        _cpacr = Define(0x88, writable: 0x00F00000);

        Define(0x90, MpuRegions << 8, writable: 0); // MPU_TYPE
        Define(0x94, writable: 7); // MPU_CTRL
        _mpuRnr = Define(0x98, writable: MpuRegions - 1);
        for (uint alias = 0x9C; alias < 0xBC; alias += 8)
        {
            Define(alias, read: () => _mpuBases[_mpuRnr.Value] | _mpuRnr.Value, write: WriteRbar)
                .Stores(RbarAddress, mask => _mpuBases[_mpuRnr.Value] ^= mask);
            Define(alias + 4, read: () => _mpuAttributes[_mpuRnr.Value], write: value => _mpuAttributes[_mpuRnr.Value] = value)
                .Stores(0x173FFF3F, mask => _mpuAttributes[_mpuRnr.Value] ^= mask);
        }

        Define(0x234, 0xC0000000, 0xC000017B); // FPCCR
        Define(0x238); // FPCAR
        Define(0x23C, writable: 0x07C00000); // FPDSCR
        Define(0x240, 0x10110021, writable: 0); // MVFR0
        Define(0x244, 0x11000011, writable: 0); // MVFR1
    }

    internal uint VectorTable
    {
        get => _vtor.Value;
        set => _vtor.Value = value;
    }

    internal int PriorityGrouping => (int)_aircr.Field(8, 3);

    internal bool SleepsOnExit => _scr.Has(SLEEPONEXIT);

    internal bool SleepsDeeply => _scr.Has(SLEEPDEEP);

    internal bool AllowsFpu => _cpacr.Value != 0;

    private Nvic Nvic => Board.Nvic;

    internal void RecordFault(FaultCause cause, uint? address)
    {
        ulong bit = 1ul << (int)cause;
        _faultStatus |= (uint)bit;
        _hardFaultStatus |= (uint)(bit >> 32);
        if (cause == FaultCause.DataBusError)
        {
            _faultStatus |= BFARVALID;
            _bfar.Value = address ?? 0;
        }
    }

    internal void RecordEscalation() => _hardFaultStatus |= FORCED;

    internal override void Reset()
    {
        base.Reset();
        Array.Clear(_mpuBases);
        Array.Clear(_mpuAttributes);
        _faultStatus = _hardFaultStatus = 0;
    }

    internal override void AfterWrite() => Board.Core.Yield();

    private uint ReadIcsr() =>
        Board.Core.Registers[CoreRegister.Ipsr] | (Nvic.ActiveCount <= 1 ? RETTOBASE : 0) | ((uint)Nvic.MostUrgentPending << 12)
        | (Nvic.AnyInterruptPending ? ISRPENDING : 0) | (Nvic.IsPending(Nvic.SysTick) ? PENDSTSET : 0)
        | (Nvic.IsPending(Nvic.PendSV) ? PENDSVSET : 0) | (Nvic.IsPending(Nvic.Nmi) ? NMIPENDSET : 0);

    private void WriteIcsr(uint value)
    {
        Apply(Nvic.Nmi, NMIPENDSET, 0);
        Apply(Nvic.PendSV, PENDSVSET, PENDSVCLR);
        Apply(Nvic.SysTick, PENDSTSET, PENDSTCLR);

        void Apply(int number, uint set, uint clear)
        {
            if ((value & set) != 0)
            {
                Nvic.SetPending(number);
            }
            else if ((value & clear) != 0)
            {
                Nvic.ClearPending(number);
            }
        }
    }

    private void UpsetIcsr(uint bit) =>
        Nvic.FlipPending(bit switch { NMIPENDSET => Nvic.Nmi, PENDSVSET => Nvic.PendSV, _ => Nvic.SysTick });

    private void WriteAircr(uint value)
    {
        if (value >> 16 == VECTKEY)
        {
            _aircr.Value = value & PRIGROUP;
            if ((value & SYSRESETREQ) != 0)
            {
                Board.RequestReset(ResetCause.Software);
            }
        }
    }

    private uint ReadShcsr() =>
        ActiveBits.Where(entry => Nvic.IsActive(entry.Number)).Aggregate(_shcsr.Value, (value, entry) => value | (1u << entry.Bit));

    private void WriteShcsr(uint value)
    {
        _shcsr.Value = value;
        for (int number = Nvic.MemManage; number <= Nvic.UsageFault; number++)
        {
            Nvic.SetEnabled(number, _shcsr.Field(16 + number - Nvic.MemManage, 1) != 0);
        }
    }

    private void WriteRbar(uint value)
    {
        _mpuRnr.Value = (value & RbarValid) != 0 ? value % MpuRegions : _mpuRnr.Value;
        _mpuBases[_mpuRnr.Value] = value & RbarAddress;
    }
}
