using System.Text;
using NfClassB.Images;
using NfClassB.Serial;
using NfClassB.Tests.VirtualBoard;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Serial;

/// <summary>Images/runtime.c behind a virtual port, on a thread of its own until it is disposed.</summary>
internal sealed class ServedBoard : IDisposable
{
    private readonly Stm32F4 _board = new(BareImage.Board);
    private readonly VirtualPort _port;
    private readonly Task _serving;
    private volatile bool _stopped;

    /// <param name="script">What it prints. Null: it never answers.</param>
    public ServedBoard(string link, string script)
    {
        MemoryImage image = ImageReader.Read([BareImage.Build(script is null ? "steps.c" : "runtime.c")], BareImage.Board);
        image.Add(0x08004000, Encoding.UTF8.GetBytes(script ?? ""), "the script");
        var run = new FirmwareRun(_board, image);
        _port = new(run, link);

        // As a board that was powered up before the monitor started.
        _port.Run(TimeSpan.FromMilliseconds(10));
        _serving = Task.Factory.StartNew(() => _port.Run(TimeSpan.FromMinutes(5), () => _stopped), TaskCreationOptions.LongRunning);
    }

    public void Dispose()
    {
        if (!_stopped)
        {
            _stopped = true;
            _serving.Wait();
            _port.Dispose();
            _board.Dispose();
        }
    }
}
