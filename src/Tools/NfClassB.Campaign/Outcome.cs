namespace NfClassB.Campaign;

internal enum Outcome
{
    /// <summary>The module whose job it is reported the fault, and the output went off in time.</summary>
    Reported,

    /// <summary>The output went off in time another way: by the fault handler, the watchdog or another module.</summary>
    EndedSafe,

    /// <summary>A fault in the library's state or calls raised no alarm, every test still ran, and the real fault that followed was caught.</summary>
    Tolerated,

    /// <summary>The output was still on at the deadline, or stayed on though a test had been left out.</summary>
    Escaped,
}
