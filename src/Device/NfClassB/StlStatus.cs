namespace NfClassB;

/// <summary>The result of a scheduler call. Check it before the module's <see cref="TmStatus"/>.</summary>
public enum StlStatus
{
    /// <summary>The call ran, and its module status is valid.</summary>
    Ok = 0x5A5A5A5A,

    /// <summary>The scheduler could not run the call. <see cref="Scheduler.LastFault"/> says why.</summary>
    Ko = 0x69696969,
}
