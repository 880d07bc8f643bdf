using System.Diagnostics;
using NfClassB.Images;

namespace NfClassB.Serial;

/// <summary>Carries a <see cref="SerialRun"/> over a serial port, and opens the port again whenever it has gone.</summary>
internal sealed class SerialMonitor : IDisposable
{
    /// <summary>The rate of nanoFramework's STM32 firmware, and the first that its debugger tries.</summary>
    public const int DefaultBaud = 921_600;

    private const int IdleMilliseconds = 5, ReopenMilliseconds = 50;

    private static readonly TimeSpan LastListen = TimeSpan.FromSeconds(1);

    private readonly string _name;
    private readonly int _baud;
    private readonly byte[] _buffer = new byte[4096];
    private readonly Stopwatch _clock = new();
    private BoardPort? _port;

    /// <exception cref="InputException">The port cannot be opened.</exception>
    public SerialMonitor(string name, int baud, bool restart)
    {
        (_name, _baud, _port) = (name, baud, new(name, baud));
        Run = new(() => _clock.Elapsed, restart);
    }

    public SerialRun Run { get; }

    /// <summary>Follows the board until a condition holds. The run's time passes only in here.</summary>
    public void Follow(Func<bool> until)
    {
        _clock.Start();
        while (!until())
        {
            if (_port is null)
            {
                Reopen();
            }
            else if (!Exchange(_port))
            {
                Dispose();
                Run.OnPortLost();
            }
        }

        _clock.Stop();
    }

    /// <summary>Ends the run, but not in the middle of a line: half a report would be missed, or read wrongly.</summary>
    public void Finish()
    {
        TimeSpan latest = Run.Now + LastListen;
        Follow(() => !Run.IsInMidLine || Run.Now >= latest);
        Run.Finish();
    }

    public void Dispose()
    {
        _port?.Dispose();
        _port = null;
    }

    /// <returns>False if the port has gone. The run's handlers are called outside the test for that, since they write to files.</returns>
    private bool Exchange(BoardPort port)
    {
        byte[]? packet = Run.Now < SerialRun.FirstListen && Run.Resets.Count == 0 ? null : Run.NextPacket();
        int count;
        try
        {
            if (packet is not null)
            {
                port.Write(packet);
            }

            count = port.Read(_buffer);
        }
        catch (Exception problem) when (BoardPort.IsPortProblem(problem))
        {
            return false;
        }

        Run.Receive(_buffer.AsSpan(0, count));
        Thread.Sleep(count == 0 ? IdleMilliseconds : 0);
        return true;
    }

    private void Reopen()
    {
        try
        {
            _port = new(_name, _baud);
        }
        catch (InputException)
        {
            // A port that is just coming back can also be busy or forbidden for a moment.
            Thread.Sleep(ReopenMilliseconds);
            return;
        }

        Run.OnPortBack();
    }
}
