using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using NfClassB.Images;

namespace NfClassB.Serial;

/// <summary>
/// Our end of a pseudo-terminal, whose other end a client opens through a symbolic link. As on a wire, what nobody reads is lost.
/// </summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const string Terminals = "/dev/pts/";

    private readonly string _link;
    private readonly IDisposable _leftover;
    private SafeFileHandle _master;
    private string _device;
    private bool _hadClient;

    /// <exception cref="InputException">The link cannot be made.</exception>
    public PseudoTerminal(string link)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException("--port needs Linux's pseudo-terminals. On Windows, run it under WSL.");
        }

        if (string.IsNullOrWhiteSpace(link))
        {
            throw new InputException("--port needs a path for its link, such as /tmp/board.");
        }

        _link = link;
        string? target = new FileInfo(link).LinkTarget;
        bool isLeftOver = target is not null && target.StartsWith(Terminals, StringComparison.Ordinal) && !File.Exists(target);
        if (!isLeftOver && (target is not null || Path.Exists(link)))
        {
            throw new InputException($"--port: '{link}' exists already. Remove it if nothing uses it, or choose another path.");
        }

        (_master, _device) = Create();
        try
        {
            _leftover = Leftovers.Create(() => Link(replace: isLeftOver), Unlink);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            _master.Dispose();
            throw new InputException(
                $"--port: cannot make a link at '{link}'. "
                + $"Choose a path in a folder that exists and that you may write to. {problem.Message}");
        }
    }

    /// <summary>Takes what the client has sent, without waiting.</summary>
    public int Read(Span<byte> buffer)
    {
        bool hasClient = HasClient();
        int count = (int)Math.Max(0, Libc.read(_master, buffer, buffer.Length));
        if (_hadClient && !hasClient)
        {
            ReplaceIfLocked();
        }

        _hadClient = hasClient;
        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > 0 && HasClient())
        {
            Libc.write(_master, bytes, bytes.Length);
        }
    }

    public void Dispose()
    {
        _leftover.Dispose();
        _master.Dispose();
    }

    private static (SafeFileHandle Master, string Device) Create()
    {
        Span<byte> name = stackalloc byte[64], termios = stackalloc byte[256];
        SafeFileHandle? master = Libc.OpenTerminal("/dev/ptmx");
        if (master is not null && Libc.unlockpt(master) == 0 && Libc.ptsname_r(master, name, name.Length) == 0)
        {
            // A new terminal echoes, and changes line ends. Once the client's end has been closed, ours shows whether it is open.
            string device = Encoding.ASCII.GetString(name[..name.IndexOf((byte)0)]);
            using SafeFileHandle? client = Libc.OpenTerminal(device);
            if (client is not null && Libc.tcgetattr(client, termios) == 0)
            {
                Libc.cfmakeraw(termios);
                if (Libc.tcsetattr(client, 0, termios) == 0)
                {
                    return (master, device);
                }
            }
        }

        string cause = Marshal.GetLastPInvokeErrorMessage();
        master?.Dispose();
        throw new InputException($"--port: the system gave no pseudo-terminal: {cause}.");
    }

    private bool HasClient() => (Libc.Poll(_master, 0) & Libc.POLLHUP) == 0;

    private void Link(bool replace)
    {
        if (replace)
        {
            File.Delete(_link);
        }

        File.CreateSymbolicLink(_link, _device);
    }

    private void Unlink()
    {
        if (new FileInfo(_link).LinkTarget == _device)
        {
            File.Delete(_link);
        }
    }

    /// <summary>A client that is killed leaves its exclusive mode set, which on a pseudo-terminal would keep all others out.</summary>
    private void ReplaceIfLocked()
    {
        using SafeFileHandle? probe = Libc.OpenTerminal(_device);
        if (probe is null && Libc.Errno == Libc.EBUSY && !HasClient())
        {
            using SafeFileHandle locked = _master;
            Leftovers.UnlessEnding(() =>
            {
                (_master, _device) = Create();
                Link(replace: true);
            });
        }
    }
}
