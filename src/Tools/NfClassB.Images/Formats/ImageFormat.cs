namespace NfClassB.Images;

public enum ImageFormat
{
    /// <summary>Raw bytes, with no addresses.</summary>
    Bin,
    IntelHex,
    SRecord,
    Elf,

    /// <summary>One or more nanoFramework assemblies (.pe). Read only.</summary>
    Assemblies,

    /// <summary>ST's container for the USB bootloader (.dfu). Read only.</summary>
    DfuSe,
}
