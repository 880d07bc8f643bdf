using System;

namespace NfClassB;

/// <summary>The manual's three compilation switches, and one for development.</summary>
[Flags]
public enum SchedulerOptions
{
    /// <summary>Hardware CRC, RAM content kept, interrupts masked while a RAM window is under test.</summary>
    None = 0,

    /// <summary>Computes CRCs by table, and never touches the CRC unit.</summary>
    SoftwareCrc = 1,

    /// <summary>Leaves interrupts enabled during the RAM test. Every subset must be <see cref="MemSubset.Exclusive"/>.</summary>
    InterruptsEnabled = 2,

    /// <summary>Does not keep the content of tested RAM. Every subset must be <see cref="MemSubset.Exclusive"/>.</summary>
    NoRamBackup = 4,

    /// <summary>
    /// For development only, on chips where a deploy erases the CRC table: see <see cref="FlashReference.FirstReading"/>.
    /// It changes nothing while any slot is programmed.
    /// </summary>
    AcceptUnstampedFirmware = 8,
}
