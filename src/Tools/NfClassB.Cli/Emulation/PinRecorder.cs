using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Cli.Emulation;

/// <param name="High">The level at the end of the run.</param>
/// <param name="Since">When it took that level.</param>
/// <param name="LastHigh">How long the last complete high phase was.</param>
internal sealed record PinActivity(Pin Pin, bool High, int Changes, TimeSpan Since, TimeSpan? LastHigh, TimeSpan? LastLow);

/// <summary>What the LEDs did, and every other pin that the firmware switched.</summary>
internal sealed class PinRecorder
{
    private readonly Stm32F4 _board;
    private readonly HashSet<Pin> _switched = [];

    public PinRecorder(Stm32F4 board)
    {
        _board = board;
        board.Gpio.Changed += change =>
        {
            if (board.Gpio.IsOutput(change.Pin))
            {
                _switched.Add(change.Pin);
            }
        };
    }

    public IEnumerable<PinActivity> Leds => _board.Description.Leds.Select(ActivityOf);

    public IEnumerable<PinActivity> Outputs => _switched.Except(_board.Description.Leds).OrderBy(pin => pin.Number).Select(ActivityOf);

    private PinActivity ActivityOf(Pin pin)
    {
        PinChange[] changes = [.. _board.Gpio.History.Where(change => change.Pin == pin)];
        return new(pin, _board.Gpio.IsHigh(pin), changes.Length, changes.LastOrDefault()?.Time ?? TimeSpan.Zero, LastPhase(high: true), LastPhase(high: false));

        TimeSpan? LastPhase(bool high) =>
            changes.Zip(changes.Skip(1)).Where(phase => phase.First.High == high).Select(phase => (TimeSpan?)(phase.Second.Time - phase.First.Time)).LastOrDefault();
    }
}
