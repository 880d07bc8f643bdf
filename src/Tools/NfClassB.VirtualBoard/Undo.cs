namespace NfClassB.VirtualBoard;

/// <summary>Runs an action the first time that it is disposed.</summary>
public sealed class Undo(Action action) : IDisposable
{
    private Action? _action = action;

    public void Dispose() => Interlocked.Exchange(ref _action, null)?.Invoke();
}
