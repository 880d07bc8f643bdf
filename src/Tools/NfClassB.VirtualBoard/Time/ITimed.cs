namespace NfClassB.VirtualBoard;

/// <summary>A part of the board that changes as time passes. It is called only while its clock is on.</summary>
internal interface ITimed
{
    /// <summary>When it next acts on something outside itself, or <see cref="Timeline.Never"/>.</summary>
    long NextEvent { get; }

    /// <summary>Brings its state up to the present.</summary>
    void CatchUp();

    /// <summary>Its clock has been switched on: the time since the last <see cref="CatchUp"/> does not count.</summary>
    void Resume()
    {
    }
}
