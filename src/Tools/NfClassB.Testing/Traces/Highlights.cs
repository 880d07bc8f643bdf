namespace NfClassB.Testing;

/// <summary>The times that a page shows in full even when it must leave much out: near its failures, and just before its end.</summary>
internal sealed class Highlights(IEnumerable<Reaction> reactions, TimeSpan end)
{
    private static readonly TimeSpan Reach = TimeSpan.FromSeconds(1);

    private readonly TimeSpan[] _times = [.. reactions.Select(reaction => reaction.Failure.Time), end];

    public bool Include(TimeSpan time)
    {
        foreach (TimeSpan highlight in _times)
        {
            if (time >= highlight - Reach && time <= highlight + Reach)
            {
                return true;
            }
        }

        return false;
    }
}
