namespace NfClassB.Images;

/// <param name="Binaries">Each binary's start and inclusive end, as far as the data and the slots show them.</param>
/// <param name="BadSections">The sections that the device's flash test would not pass, in address order.</param>
public sealed record VerifyResult(IReadOnlyList<AddressRange> Binaries, IReadOnlyList<BadSection> BadSections);

/// <param name="Range">From the section's start to the end of its data.</param>
/// <param name="Slot">The address of its slot.</param>
/// <param name="Cause">The likeliest explanation, in words.</param>
public sealed record BadSection(AddressRange Range, SectionFault Fault, uint Slot, uint StoredCrc, uint ComputedCrc, string Cause);

public enum SectionFault
{
    /// <summary>The section and its slot disagree.</summary>
    Corrupt,

    /// <summary>The section holds data and its slot is erased.</summary>
    Unstamped,
}
