using System.Runtime.InteropServices;
using NfClassB.VirtualBoard;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.Testing;

/// <summary>
/// Tells a halt from a critical section or a handler that is still at work, by running on. It does that on a copy of the core and the
/// memories, so the board stays as it is. The copy has no peripherals, so code that asks one for news is never called halted.
/// </summary>
internal sealed class LookAhead : ITracer
{
    // A loop that counts never comes back to the same state. This much of it is 0.6 s at 168 MHz, and 6 s at 16 MHz.
    private const long MostInstructions = 50_000_000;

    // A slice also ends at each WFI or WFE, which is slow.
    private const int SliceInstructions = 10_000, MostSlices = 20_000, TracedSlices = 8;

    private readonly Stm32F4 _copy;
    private bool _goesOn, _readsRam, _chooses;

    private LookAhead(Stm32F4 board, Stm32F4 copy)
    {
        _copy = copy;
        copy.Flash.Restore(board.Flash.Save());
        foreach (MemoryBlock ram in board.Bus.Ram)
        {
            copy.WriteRam(ram.Region.Start, board.ReadBytes(ram.Region.Start, ram.Bytes.Length));
        }

        foreach (int handler in board.Nvic.Active)
        {
            copy.Nvic.Activate(handler);
        }

        copy.Core.Registers.Load(board.Core.Registers.Save());
        copy.Core.SliceLimit = SliceInstructions;
        copy.Bus.CoreReads += register => GoOnIf(!OnlyEchoes(register));
        WatchUnmasking();
    }

    private CortexM4 Core => _copy.Core;

    /// <summary>For a core in a handler or with interrupts masked: a place in the loop that it never leaves, or null.</summary>
    public static uint? HaltOf(Stm32F4 board)
    {
        using var copy = new Stm32F4(board.Description);
        var ahead = new LookAhead(board, copy);
        return ahead.Loops() && !(board.Core.Exceptions.CanBePreempted && ahead.HeedsRam()) ? copy.Core.Registers[Pc] : null;
    }

    void ITracer.Instruction(uint address, uint opcode, int size, bool executed) =>
        _chooses |= size == 2 ? Thumb.Chooses(opcode, 0) : Thumb.Chooses(opcode >> 16, opcode & 0xFFFF);

    void ITracer.Access(uint address, int size, bool isWrite) => _readsRam |= !isWrite && _copy.Bus.RamAt(address) is not null;

    /// <summary>What an error handler reads to blink an LED or to feed a watchdog: it gets back what it wrote.</summary>
    private static bool OnlyEchoes(uint register)
    {
        const uint GpioIdr = 0x10, RccAhb1enr = 0x40023830, RccApb2enr = 0x40023844;
        string owner = PeripheralNames.At(register);
        return owner is "IWDG" or "WWDG"
            || register is >= RccAhb1enr and <= RccApb2enr
            || (owner.StartsWith("GPIO", StringComparison.Ordinal) && register % 0x400 != GpioIdr);
    }

    /// <summary>Runs until the core is back in a state that it has been in, or has had its time. False: it went on before that.</summary>
    private bool Loops()
    {
        // The state is compared with one that is saved after 1, 2, 4 and so on slices, which finds a cycle of any length.
        (uint[] Registers, byte[][] Ram) saved = ([], []);
        for (int slice = 1; Core.Instructions < MostInstructions && slice < MostSlices; slice++)
        {
            if (!StaysForSlice())
            {
                return false;
            }

            uint[] registers = Core.Registers.Save();
            if (Core.State == CoreState.Spinning || (registers.SequenceEqual(saved.Registers) && RamEquals(saved.Ram)))
            {
                break;
            }

            saved = int.IsPow2(slice) ? (registers, Array.ConvertAll(_copy.Bus.Ram, ram => ram.Bytes.ToArray())) : saved;
        }

        return true;
    }

    /// <summary>The loop reads RAM and branches, so a handler could end it.</summary>
    private bool HeedsRam()
    {
        Core.Tracer = this;
        for (int slice = 0; slice < TracedSlices; slice++)
        {
            if (!StaysForSlice() || (_readsRam && _chooses))
            {
                return true;
            }
        }

        return false;
    }

    private bool StaysForSlice()
    {
        Core.State = CoreState.Running;
        Core.Run(Timeline.Never);
        return !(_goesOn || Core.Registers.IsInterruptibleThread || Core.Fault is not null || _copy.Nvic.AnyPending || _copy.ResetIsDue);
    }

    private bool RamEquals(byte[][] content) => _copy.Bus.Ram.Zip(content).All(ram => ram.First.Bytes.AsSpan().SequenceEqual(ram.Second));

    // Interrupts may be open for one instruction only. Whatever opens them ends a block, so a probe just after it sees that.
    private void WatchUnmasking()
    {
        ReadOnlySpan<ushort> code = MemoryMarshal.Cast<byte, ushort>(_copy.Flash.Block.Bytes);
        for (int index = 0; index + 1 < code.Length; index++)
        {
            if (Thumb.MayUnmask(code[index], code[index + 1]))
            {
                uint next = _copy.Description.Flash.Start + (uint)((2 * index) + Thumb.SizeOf(code[index]));
                Core.Probe(next, () => GoOnIf(Core.Registers.IsInterruptibleThread));
            }
        }
    }

    private void GoOnIf(bool condition)
    {
        if (condition)
        {
            _goesOn = true;
            Core.Yield();
        }
    }
}
