using NfClassB.Images;
using NfClassB.VirtualBoard;
using static NfClassB.VirtualBoard.CoreRegister;

namespace NfClassB.Campaign;

/// <summary>
/// Notes what the native module fetches and loads from flash, and what the interpreter loads of the library's IL. It needs no symbols:
/// the module is whatever runs in the guard's handlers, and from the entry of an interop call to its return.
/// </summary>
internal sealed class FlashTrace : ITracer, IDisposable
{
    private const uint Nmi = 2, HardFault = 3, WwdgInterrupt = 16, StackedPc = 24;

    private readonly Stm32F4 _chip;
    private readonly AddressRange _flash;
    private readonly uint _guardTable;
    private readonly ModuleLayout _module;
    private readonly List<Touch> _touches = [];
    private readonly HashSet<Touch> _inSlice = [];
    private TimeSpan _sliceBegan;
    private int _beforeLatestCall;
    private Context _context;
    private uint _exception, _instruction, _next, _call;

    // Where the call that is under way will return to, and where it will go on after an exception. Other threads may run meanwhile.
    private uint? _returnsTo, _resumesAt;

    /// <summary>Traces the core until it is disposed.</summary>
    public FlashTrace(Stm32F4 chip, Guard guard, ModuleLayout module)
    {
        (_chip, _flash, _guardTable, _module, _sliceBegan) = (chip, chip.Description.Flash.Range, guard.Table, module, chip.Now);
        chip.Core.Tracer = this;
        chip.Core.HostedCallStarting += BeginCall;
        chip.WasReset += EndCall;
    }

    /// <summary>In their order. One that repeats within a slice is there once.</summary>
    public IReadOnlyList<Touch> Touches => _touches;

    /// <summary>How many touches came before the call that armed the guard, or null if it has not been armed.</summary>
    public int? BeforeArming { get; private set; }

    private CoreRegisters Registers => _chip.Core.Registers;

    private bool IsArmed => _chip.Scb.VectorTable == _guardTable;

    /// <summary>What follows has the present time.</summary>
    public void BeginSlice()
    {
        _sliceBegan = _chip.Now;
        _inSlice.Clear();
    }

    public void Instruction(uint address, uint opcode, int size, bool executed)
    {
        if (address != _next)
        {
            FollowBranch(address);
        }

        (_instruction, _next) = (address, address + (uint)size);
        if (_context != Context.Firmware)
        {
            Note(address, size);
        }
    }

    public void Access(uint address, int size, bool isWrite)
    {
        if (!isWrite && (_context != Context.Firmware || _module.Il?.Contains(address) == true))
        {
            Note(address, size);
        }
    }

    public void Dispose()
    {
        _chip.Core.Tracer = null;
        _chip.Core.HostedCallStarting -= BeginCall;
        _chip.WasReset -= EndCall;
    }

    private void BeginCall()
    {
        NoteArming();
        _call = 0;
        (_returnsTo, _resumesAt, _next, _beforeLatestCall) = (Registers[Lr] & ~1u, null, 0, _touches.Count);
    }

    private void NoteArming() => BeforeArming ??= IsArmed ? _beforeLatestCall : null;

    private void EndCall(BoardReset reset) => (_returnsTo, _resumesAt, _next) = (null, null, 0);

    private void FollowBranch(uint address)
    {
        NoteArming();
        uint before = _exception;
        _exception = Registers[Ipsr];
        if (_exception == 0)
        {
            FollowThread(address);
            return;
        }

        if (before == 0 && _context == Context.Call)
        {
            _resumesAt = _chip.Read32(Registers[Psp] + StackedPc);
        }

        _context = IsArmed && _exception is Nmi or HardFault or WwdgInterrupt ? Context.Handler : Context.Firmware;
        if (_context == Context.Handler && _exception != before)
        {
            // The core has just read this vector.
            _instruction = address;
            Note(_guardTable + (4 * _exception), 4);
        }
    }

    private void FollowThread(uint address)
    {
        if (_returnsTo is null && _module.Entries.Contains(address))
        {
            BeginCall();
        }

        _resumesAt = address == _resumesAt ? null : _resumesAt;
        _returnsTo = address == _returnsTo && _resumesAt is null ? null : _returnsTo;
        _context = _returnsTo is not null && _resumesAt is null ? Context.Call : Context.Firmware;
        _call = _call == 0 && _context == Context.Call ? address : _call;
    }

    private void Note(uint address, int size)
    {
        uint call = _context == Context.Call ? _call : 0;
        var touch = new Touch(new(address, address + (uint)size - 1), _instruction, _context, call, _sliceBegan);
        if (_flash.Contains(address) && _inSlice.Add(touch))
        {
            _touches.Add(touch);
        }
    }
}
