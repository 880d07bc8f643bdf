namespace NfClassB.VirtualBoard;

/// <summary>A word, or an array that the kernel gets a pointer to. A null array is a null pointer.</summary>
public readonly record struct KernelArgument(uint Value, uint[]? Array)
{
    public static implicit operator KernelArgument(uint value) => new(value, null);

    public static implicit operator KernelArgument(uint[]? array) => new(0, array);
}
