using System.Collections.Immutable;
using System.Text.RegularExpressions;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>
/// Counts the boots in a row that the firmware has ended itself, with no input from outside and without getting further. A boot gets
/// further if it prints a line, apart from its numbers, or gives a pin a level that none before it did.
/// </summary>
internal sealed partial class ResetLoopWatch
{
    private const int FewestResets = 3, Pins = 16 * 11;

    // A pin that changes more often in one boot carries a signal, such as the mains', and no command.
    private const int MostMoves = 16;

    // A boot that has lasted this many times the longest one has left the loop.
    private const double Outlasts = 1.1;

    private readonly Stm32F4 _board;
    private readonly IReadOnlyList<DebugLine> _lines;

    // For each pin and level, whether this boot has had it.
    private readonly bool[] _levels = new bool[2 * Pins];

    // How often each input pin has changed in this boot.
    private readonly long[] _moves = new long[Pins];
    private ImmutableHashSet<string> _done = [];
    private TimeSpan _bootedAt, _longestBoot;
    private int _firstLine, _resetsBeforeFault;
    private long _inputsAtBoot;

    public ResetLoopWatch(Stm32F4 board, IReadOnlyList<DebugLine> lines)
    {
        (_board, _lines) = (board, lines);
        board.Gpio.Changed += OnPinChanged;
    }

    /// <summary>How many resets the loop has had.</summary>
    public int Resets { get; private set; }

    /// <summary>When the boot began that the last of them ended.</summary>
    public TimeSpan LastRoundBegan { get; private set; }

    /// <summary>When the first injected fault strikes, if that is known.</summary>
    public TimeSpan? FirstFaultAt { get; set; }

    /// <summary>The firmware is in such a loop now.</summary>
    public bool IsLooping => Resets >= FewestResets && _board.Now - _bootedAt <= _longestBoot * Outlasts && _done.IsSupersetOf(Deeds());

    /// <summary>The loop had not shown before an injected fault struck, so that may be its cause.</summary>
    public bool FollowsFault => _resetsBeforeFault < FewestResets;

    /// <param name="isOwn">The firmware asked for it, and was not in standby.</param>
    public void OnReset(bool isOwn)
    {
        if (!isOwn || Array.Exists(_moves, moves => moves is > 0 and <= MostMoves) || _board.Inputs != _inputsAtBoot)
        {
            (Resets, _resetsBeforeFault, _longestBoot, _done) = (0, 0, TimeSpan.Zero, []);
        }
        else
        {
            Count([.. Deeds()]);
        }

        (_bootedAt, _firstLine, _inputsAtBoot) = (_board.Now, _lines.Count, _board.Inputs);
        Array.Clear(_moves);
        Array.Clear(_levels);
    }

    [GeneratedRegex("0x[0-9A-Fa-f]+|[A-Fa-f]{0,7}[0-9][0-9A-Fa-f]*")]
    private static partial Regex Number();

    private void Count(string[] deeds)
    {
        if (!_done.IsSupersetOf(deeds))
        {
            (Resets, _resetsBeforeFault, _longestBoot, _done) = (0, 0, TimeSpan.Zero, _done.Union(deeds));
        }

        Resets++;
        _resetsBeforeFault += _board.HasFaults && _board.Now >= (FirstFaultAt ?? TimeSpan.Zero) ? 0 : 1;
        LastRoundBegan = _bootedAt;
        _longestBoot = _board.Now - _bootedAt > _longestBoot ? _board.Now - _bootedAt : _longestBoot;
    }

    private IEnumerable<string> Deeds() =>
        _lines.Skip(_firstLine).Select(line => Number().Replace(line.Text, "0"))
            .Concat(_levels.Index().Where(level => level.Item).Select(level => $"level {level.Index}"));

    // Firmware can see a pin that is an input, on a port that has its clock.
    private bool IsReadable(Pin pin)
    {
        GpioPort port = _board.Gpio.Ports[pin.Port];
        return port.IsClocked && port.RegisterAt(port.BaseAddress)!.Field(2 * pin.Bit, 2) == 0; // MODER
    }

    private void OnPinChanged(PinChange change)
    {
        if (_board.Core.IsExecuting)
        {
            _levels[(2 * change.Pin.Number) + (change.High ? 1 : 0)] = true;
        }
        else if (_board.Core.State != CoreState.Held && IsReadable(change.Pin))
        {
            _moves[change.Pin.Number]++;
        }
    }
}
