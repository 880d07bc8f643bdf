namespace NfClassB;

/// <summary>The numbers shared with the kernels, as in native/common/nfcb_abi.h.</summary>
internal static class Abi
{
    public const uint Version = 0x4E464302;

    public const uint SignatureRegisters = 0x6B1D52A7;
    public const uint SignatureStackPointers = 0x94C7E318;
    public const uint SignatureFlags = 0x2E7A9D45;
    public const uint SignatureFpu = 0xD3A62C79;
    public const uint SignatureFlash = 0x58E34BD2;
    public const uint SignatureRam = 0xA73C86ED;
    public const uint SignatureAddressLines = 0x1DB9F436;
    public const uint SignatureSweep = 0x650DC3B1;
    public const uint SignatureClock = 0x7C52B98E;
    public const uint SignatureStacks = 0xE1486F53;
    public const uint SignatureWatchdog = 0x36F1D0AB;
    public const uint SignatureRegisterPairs = 0x8F25E764;
    public const uint SignatureMasks = 0x439E18CF;
    public const uint SignaturePowerOn = 0xBA6471D9;

    public const uint QueryAbiVersion = 0;
    public const uint QueryBackupBuffer = 1;
    public const uint QueryCrcTable = 2;
    public const uint QueryPowerOnResult = 3;

    // Register numbers in a report. R0 to R12 and LR have their own.
    public const uint RegisterMsp = 16;
    public const uint RegisterApsr = 18;
    public const uint RegisterFpscr = 20;
    public const uint RegisterS0 = 32;

    /// <summary>Added to a token before each call. It is odd, so tokens repeat only after 2^32 calls.</summary>
    public const uint TokenStep = 0x9E3779B9;

    /// <summary>The length of an <c>nfcb_report</c>: reason, address, expected, actual.</summary>
    public const int ReportWords = 4;

    public const int MaxRanges = 256;

    /// <summary>What the supervisor's RAM test keeps after a job's ranges. The first word counts the bytes that DMA still keeps from it.</summary>
    public const int SweepWords = 98;

    public const uint TurnNext = 0;
    public const uint TurnLevel = 1;
    public const uint TurnHold = 2;

    /// <summary>Marks a range's slots as a byte offset into its job, and not an address.</summary>
    public const uint SlotsInJob = 1;
}
