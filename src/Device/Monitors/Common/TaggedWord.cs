namespace NfClassB.Monitors;

/// <summary>
/// A value in the low half of a ulong, and a copy of it, XORed with a tag, in the high half. One IL opcode loads or
/// stores both, so threads share it without a lock. The tags in use are 16 bits apart or more, and zero is none of them:
/// a flipped bit in either half gives an unknown tag.
/// </summary>
internal static class TaggedWord
{
    /// <summary>The tag that makes the copy an inverted one.</summary>
    public const uint Inverted = 0xFFFFFFFF;

    public static ulong Pack(uint value, uint tag) => ((ulong)(value ^ tag) << 32) | value;

    public static uint Tag(ulong word) => (uint)(word >> 32) ^ (uint)word;
}
