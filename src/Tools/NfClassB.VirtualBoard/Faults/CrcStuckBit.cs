namespace NfClassB.VirtualBoard.Faults;

public enum CrcPart
{
    /// <summary>The word that is fed in.</summary>
    Input,

    /// <summary>The data register, after each word.</summary>
    State,

    /// <summary>The polynomial.</summary>
    Tap,
}

/// <summary>One bit of the CRC unit stuck.</summary>
public sealed record CrcStuckBit(CrcPart Part, int Bit, bool Level) : FaultSpec
{
    private const uint Polynomial = 0x04C11DB7;

    /// <summary>False for a tap that is stuck at the level that it should have.</summary>
    public bool IsFault => Part != CrcPart.Tap || Force(Polynomial) != Polynomial;

    protected override string Text => $"crc:{Part.ToString().ToLowerInvariant()}:{Bit}:stuck{(Level ? 1 : 0)}";

    public override IDisposable Strike(Stm32F4 board) => CrcFrozen.Break(board, Part switch
    {
        CrcPart.Input => (state, word, _) => Shift(state ^ Force(word), Polynomial),
        CrcPart.Tap => (state, word, _) => Shift(state ^ word, Force(Polynomial)),
        _ => (_, _, correct) => Force(correct),
    });

    internal static CrcStuckBit From(FaultFields fields) =>
        new CrcStuckBit(Enum.Parse<CrcPart>(fields[1], ignoreCase: true), fields.Bit(2), fields.Level(3)) is { IsFault: true } fault
            ? fault
            : throw fields.Error($"The polynomial 0x{Polynomial:X8} has that level there already.");

    private static uint Shift(uint state, uint polynomial)
    {
        for (int bit = 0; bit < 32; bit++)
        {
            state = (state << 1) ^ ((state >> 31) * polynomial);
        }

        return state;
    }

    private uint Force(uint value) => Level ? value | (1u << Bit) : value & ~(1u << Bit);
}
