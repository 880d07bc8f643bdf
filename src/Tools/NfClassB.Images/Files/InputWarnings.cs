namespace NfClassB.Images;

/// <summary>
/// Doubts about a user's input that do not stop the work. A reader reports them here, and so no command can forget to
/// show them. A listener hears its own thread and the tasks that it starts, and no others.
/// </summary>
public sealed class InputWarnings : IDisposable
{
    private static readonly AsyncLocal<InputWarnings?> Current = new();

    private readonly InputWarnings? _outer = Current.Value;
    private readonly List<string> _heard = [];
    private readonly Action<string>? _show;

    /// <summary>Listens until it is disposed of.</summary>
    /// <param name="show">Called once for each different warning.</param>
    public InputWarnings(Action<string>? show = null)
    {
        _show = show;
        Current.Value = this;
    }

    public IReadOnlyList<string> Heard => _heard;

    /// <param name="warning">Names the file or address, the doubt and what to do about it.</param>
    public static void Report(string warning)
    {
        for (InputWarnings? listener = Current.Value; listener is not null; listener = listener._outer)
        {
            lock (listener._heard)
            {
                if (!listener._heard.Contains(warning))
                {
                    listener._heard.Add(warning);
                    listener._show?.Invoke(warning);
                }
            }
        }
    }

    public void Dispose() => Current.Value = _outer;
}
