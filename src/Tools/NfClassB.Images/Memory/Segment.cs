namespace NfClassB.Images;

/// <summary>A run of bytes at consecutive addresses.</summary>
public sealed record Segment(uint Address, byte[] Data)
{
    public AddressRange Range => new(Address, Address + (uint)Data.Length - 1);
}
