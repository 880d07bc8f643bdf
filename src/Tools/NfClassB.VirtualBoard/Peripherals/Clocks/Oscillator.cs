namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>An oscillator or PLL, which gives no clock until its start-up time has passed.</summary>
internal sealed class Oscillator(Timeline time, TimeSpan startUp)
{
    public TimeSpan StartUp { get; set; } = startUp;

    public bool IsReady { get; private set; }

    /// <summary>Never, unless it is starting.</summary>
    public long ReadyAt { get; private set; } = Timeline.Never;

    public void Update(bool on)
    {
        if (on && !IsReady && ReadyAt == Timeline.Never)
        {
            ReadyAt = time.Now + Timeline.FromTimeSpan(StartUp);
        }

        if (!on || time.Now >= ReadyAt)
        {
            (IsReady, ReadyAt) = (on, Timeline.Never);
        }
    }

    public void SkipStartUp() => ReadyAt = ReadyAt == Timeline.Never ? ReadyAt : time.Now;
}
