namespace NfClassB;

/// <summary>What the flash test compares flash with, from the strongest to the weakest.</summary>
public enum FlashReference
{
    /// <summary>The CRC table that <c>nfclassb stamp</c> wrote. A product ships like this.</summary>
    CrcTable = 1,

    /// <summary>
    /// The assemblies were deployed after stamping. Each one matches the CRCs that its build put in its header, and their
    /// sections are tested against CRCs taken then. The firmware is still tested against the table.
    /// </summary>
    AssemblyHeaders = 2,

    /// <summary>
    /// The table is erased, and <see cref="SchedulerOptions.AcceptUnstampedFirmware"/> is set. The firmware is tested against
    /// CRCs taken by <see cref="Scheduler.CreateFlashConfig"/>, so damage from before that call is not found.
    /// </summary>
    FirstReading = 3,
}
