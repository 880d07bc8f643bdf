using NfClassB.VirtualBoard;

namespace NfClassB.Benchmarking;

/// <summary>Counts all that a core executes outside some functions: the interpreter's work, when those are the self-tests.</summary>
internal sealed class ManagedInstructions
{
    private readonly CortexM4 _core;
    private readonly HashSet<uint> _returnAddresses = [];
    private long? _enteredAt;
    private long _native;

    public ManagedInstructions(CortexM4 core, IEnumerable<uint> nativeFunctions)
    {
        _core = core;
        foreach (uint function in nativeFunctions)
        {
            core.Probe(function, Enter);
        }
    }

    public long Count => _core.Instructions - _native;

    private void Enter()
    {
        _enteredAt = _core.Instructions;
        uint returnAddress = _core.Registers[CoreRegister.Lr];
        if (_returnAddresses.Add(returnAddress))
        {
            _core.Probe(returnAddress, Leave);
        }
    }

    private void Leave()
    {
        _native += _core.Instructions - _enteredAt ?? 0;
        _enteredAt = null;
    }
}
