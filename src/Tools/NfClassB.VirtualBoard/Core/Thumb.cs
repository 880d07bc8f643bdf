namespace NfClassB.VirtualBoard;

/// <summary>The little that the board needs to know of the instruction encoding.</summary>
internal static class Thumb
{
    public const uint BranchToSelf = 0xE7FE;

    public static int SizeOf(uint firstHalfword) => firstHalfword >= 0xE800 ? 4 : 2;
}
