using System.Text;

namespace NfClassB.Testing;

/// <summary>Gives what a hosted appliance writes to the console to its bench. Everything else goes where it went before.</summary>
internal sealed class HostedConsole(TextWriter others) : TextWriter
{
    private static readonly Lock Gate = new();
    private static TextWriter? _installed;

    [ThreadStatic]
    private static Action<char>? _listener;

    public override Encoding Encoding => others.Encoding;

    /// <summary>Who hears this thread's output. Null gives it back.</summary>
    public static void Listen(Action<char>? listener)
    {
        _listener = listener;
        if (listener is not null && Console.Out != _installed)
        {
            lock (Gate)
            {
                if (Console.Out != _installed)
                {
                    Console.SetOut(new HostedConsole(Console.Out));
                    _installed = Console.Out;
                }
            }
        }
    }

    public override void Write(char value) => (_listener ?? others.Write)(value);

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value)
    {
        if (_listener is null)
        {
            others.Write(value);
        }
        else
        {
            foreach (char c in value ?? "")
            {
                _listener(c);
            }
        }
    }

    public override void Flush() => others.Flush();
}
