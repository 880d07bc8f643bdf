using NfClassB.Images;

namespace NfClassB.Campaign;

/// <summary>One thing that a test kernel tested: a section of memory, a set of address lines, or with no range its registers.</summary>
internal readonly record struct Work(string Kernel, AddressRange Range)
{
    public override string ToString() => Range == default ? Kernel : $"{Kernel} {Range}";
}
