namespace NfClassB;

/// <summary>The result of a test module. Any two values differ in 16 bits, and zero is none of them.</summary>
public enum TmStatus
{
    /// <summary>The test passed. For flash and RAM, the pass over all subsets is complete.</summary>
    Passed = 0x55555555,

    /// <summary>This step passed, and more of the pass remains.</summary>
    PartialPassed = 0x33333333,

    /// <summary>The test found a hardware fault.</summary>
    Failed = 0x0F0F0F0F,

    /// <summary>The call tested nothing.</summary>
    NotTested = 0x66666666,

    /// <summary>A defensive check failed, so the test could not be trusted to run.</summary>
    Error = 0x3C3C3C3C,
}
