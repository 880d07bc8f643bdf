using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>The memory map (RM0090 section 2.3). An address outside it is a bus error.</summary>
internal sealed class Bus
{
    private const uint FlashStart = 0x08000000, CcmStart = 0x10000000, PrivatePeripherals = 0xE0000000, BitBandOffset = 0x02000000;
    private const uint FirstRegister = 0x40000000, ExternalMemory = 0x60000000;
    private const int PageShift = 10;

    private static readonly MemoryRegion[] DeviceSpaces =
    [
        new("system memory", 0x1FFF0000, 0x10000),
        new("APB1, APB2 and AHB1", 0x40000000, 0x80000),
        new("AHB2", 0x50000000, 0x61000),
        new("FMC", 0xA0000000, 0x1000),
        new("private peripherals", PrivatePeripherals, 0x100000),
    ];

    private static readonly MemoryRegion[] BitBands =
    [
        new("SRAM bit band", 0x22000000, 0x2000000),
        new("peripheral bit band", 0x42000000, 0x2000000),
    ];

    private readonly Stm32F4 _board;
    private readonly MemoryBlock _flash;
    private readonly Dictionary<uint, Peripheral[]> _pages = [];
    private Register? _lastRegister;

    public Bus(Stm32F4 board, UnicornEngine engine)
    {
        (_board, _flash) = (board, board.Flash.Block);
        if (_flash.Region.Start != FlashStart || _flash.Region.Size > FlashStart)
        {
            throw new InputException(
                $"{board.Description.Name} has its flash at 0x{_flash.Region.Start:X8} to 0x{_flash.Region.End:X8}. "
                + $"An STM32F4's starts at 0x{FlashStart:X8} and ends "
                + $"below 0x{CcmStart:X8}; address 0 only mirrors it. Correct the board file.");
        }

        Ram = [.. ChipRam.Of(board.Description).Select(region => new MemoryBlock(region))];
        RamFaults = new(engine, this);
        Unmodelled = board.Track(new UnmodelledLog(board));
        engine.Map(_flash, executable: true);
        foreach (MemoryRegion space in DeviceSpaces.Concat(BitBands).Append(new("boot alias of flash", 0, _flash.Region.Size)))
        {
            engine.MapDevices(space.Start, space.Size, ReadForCore, WriteForCore);
        }

        foreach (MemoryBlock block in Ram)
        {
            engine.Map(block, executable: !IsCoreCoupled(block.Region.Start));
        }
    }

    /// <summary>The core is about to read the register at an address, itself or through its bit band.</summary>
    public event Action<uint>? CoreReads;

    public MemoryBlock[] Ram { get; }

    public RamFaults RamFaults { get; }

    public UnmodelledLog Unmodelled { get; }

    /// <summary>CCM is on the core's data bus alone: neither DMA nor an instruction fetch reaches it.</summary>
    public static bool IsCoreCoupled(uint address) => address >> 16 == CcmStart >> 16;

    /// <summary>Where the FMC puts external memories.</summary>
    public static bool IsExternal(uint address) => address is >= ExternalMemory and < PrivatePeripherals;

    /// <summary>Its registers hide any that are already at their addresses.</summary>
    public void Attach(Peripheral peripheral)
    {
        _lastRegister = null;
        foreach (uint page in peripheral.Registers.Select(register => register.Address >> PageShift).Distinct())
        {
            _pages[page] = [peripheral, .. _pages.GetValueOrDefault(page, [])];
        }
    }

    public MemoryBlock? RamAt(uint address)
    {
        foreach (MemoryBlock block in Ram)
        {
            if (block.Contains(address))
            {
                return block;
            }
        }

        return null;
    }

    /// <summary>The halfword that an instruction fetch would see, without side effects.</summary>
    public uint PeekCode(uint address) =>
        (_flash.Contains(address) ? _flash : RamAt(address)) is MemoryBlock block
            ? BitConverter.ToUInt16(block.Slice(address & ~1u, 2))
            : 0u;

    /// <summary>Reads 1, 2 or 4 bytes that lie within one word.</summary>
    public bool TryRead(uint address, int size, out uint value)
    {
        uint word = address & ~3u;
        bool found = true;
        if (RamAt(word) is not null)
        {
            value = RamFaults[word];
        }
        else if (_flash.Contains(word) || word < _flash.Region.Size)
        {
            value = _flash.Word(word | _flash.Region.Start);
        }
        else if (Within(BitBands, word))
        {
            found = TryRead(BitBandTarget(word), 1, out value);
            value = (value >> BitBandBit(word)) & 1;
        }
        else
        {
            value = RegisterAt(word, isWrite: false, out found)?.BusRead() ?? 0;
        }

        value = (value & Lanes(address, size)) >> Shift(address);
        return found;
    }

    public bool TryWrite(uint address, int size, uint value)
    {
        uint word = address & ~3u, lanes = Lanes(address, size), data = (value << Shift(address)) & lanes;
        bool found = true;
        if (RamAt(word) is not null)
        {
            RamFaults[word] = size == 4 ? data : (RamFaults[word] & ~lanes) | data;
            _board.Core.OnRamChanged(word, 4);
        }
        else if (_flash.Contains(word) || word < _flash.Region.Size)
        {
            _board.FlashInterface.Store(address | _flash.Region.Start, size, value);
        }
        else if (Within(BitBands, word))
        {
            uint target = BitBandTarget(word), bit = 1u << (BitBandBit(word) + Shift(target));
            found = TryRead(target & ~3u, 4, out uint old) && TryWrite(target & ~3u, 4, (value & 1) != 0 ? old | bit : old & ~bit);
        }
        else
        {
            RegisterAt(word, isWrite: true, out found)?.BusWrite(data, lanes);
        }

        return found;
    }

    public bool TryReadWords(uint address, Span<uint> words)
    {
        bool found = true;
        for (int i = 0; i < words.Length; i++)
        {
            found &= TryRead(address + (uint)(4 * i), 4, out words[i]);
        }

        return found;
    }

    public bool TryWriteWords(uint address, ReadOnlySpan<uint> words)
    {
        bool found = true;
        for (int i = 0; i < words.Length; i++)
        {
            found &= TryWrite(address + (uint)(4 * i), 4, words[i]);
        }

        return found;
    }

    private static int Shift(uint address) => 8 * (int)(address & 3);

    private static uint Lanes(uint address, int size) => (uint.MaxValue >> (32 - (8 * size))) << Shift(address);

    private static uint BitBandTarget(uint alias) => (alias & 0xF0000000) | ((alias & (BitBandOffset - 1)) >> 5);

    private static int BitBandBit(uint alias) => (int)(alias >> 2) & 7;

    public static bool Within(MemoryRegion[] regions, uint address)
    {
        foreach (MemoryRegion region in regions)
        {
            if (region.Contains(address))
            {
                return true;
            }
        }

        return false;
    }

    private Register? RegisterAt(uint address, bool isWrite, out bool found)
    {
        found = true;
        if (_lastRegister?.Address == address)
        {
            return _lastRegister;
        }

        foreach (Peripheral peripheral in _pages.GetValueOrDefault(address >> PageShift, []))
        {
            if (peripheral.RegisterAt(address) is Register register)
            {
                return _lastRegister = register;
            }
        }

        found = Within(DeviceSpaces, address);
        if (found)
        {
            Unmodelled.Add(address, isWrite);
        }

        return null;
    }

    private uint ReadForCore(uint address, int size)
    {
        _board.Core.PassTime();
        if (CoreReads is not null && address >= FirstRegister)
        {
            CoreReads(Within(BitBands, address) ? BitBandTarget(address) & ~3u : address & ~3u);
        }

        uint value = 0;
        if (!CoreMayAccess(address) || !TryRead(address, size, out value))
        {
            _board.Core.OnBusError(address, isFetch: false);
        }
        else if (_lastRegister is { IsSteady: true } && _lastRegister.Address == (address & ~3u))
        {
            _board.Core.OnSteadyRead(address, value);
        }

        return value;
    }

    private void WriteForCore(uint address, int size, uint value)
    {
        _board.Core.PassTime();
        _board.Core.Polls.Forget();
        if (!CoreMayAccess(address) || !TryWrite(address, size, value))
        {
            _board.Core.OnBusError(address, isFetch: false);
        }
    }

    private bool CoreMayAccess(uint address) =>
        address < PrivatePeripherals
        || (_board.Core.Registers[CoreRegister.Control] & CoreRegisters.ControlUnprivileged) == 0
        || _board.Core.Registers[CoreRegister.Ipsr] != 0;
}
