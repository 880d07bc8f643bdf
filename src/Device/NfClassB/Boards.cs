namespace NfClassB;

/// <summary>The built-in boards. Each member is generated from that board's <c>board.json</c>.</summary>
public static partial class Boards
{
}
