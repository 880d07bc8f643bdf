using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace NfClassB.Serial;

/// <summary>The calls of Linux's C library that .NET has no wrapper for.</summary>
internal static partial class Libc
{
    public const int ENOENT = 2, EAGAIN = 11, EACCES = 13, EBUSY = 16;
    public const short POLLIN = 1, POLLERR = 8, POLLHUP = 0x10;

    private const int O_RDWR = 2, O_NOCTTY = 0x100, O_NONBLOCK = 0x800, O_CLOEXEC = 0x80000, LOCK_EX = 2, LOCK_NB = 4;

    private static readonly SafeFileHandle StandardOutput = new(1, ownsHandle: false);

    public static int Errno => Marshal.GetLastPInvokeError();

    /// <summary>Standard output is a pipe that nothing reads any more. .NET drops what is written there, and tells nobody.</summary>
    public static bool OutputIsClosed => OperatingSystem.IsLinux() && (Poll(StandardOutput, 0) & POLLERR) != 0;

    /// <summary>Opens a terminal without waiting for a carrier or making it this process's own. Null if that fails.</summary>
    public static SafeFileHandle? OpenTerminal(string path) =>
        open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC) is int descriptor and >= 0 ? new(descriptor, ownsHandle: true) : null;

    public static bool TryLock(SafeFileHandle file) => flock(file, LOCK_EX | LOCK_NB) == 0;

    /// <summary>Waits until there is something to read or the other end has closed, and says which.</summary>
    public static short Poll(SafeFileHandle file, int milliseconds)
    {
        var request = new PollRequest { Descriptor = (int)file.DangerousGetHandle(), Events = POLLIN };
        return poll(ref request, 1, milliseconds) > 0 ? request.Happened : (short)0;
    }

    [LibraryImport("libc")]
    public static partial nint read(SafeFileHandle file, Span<byte> buffer, nint count);

    [LibraryImport("libc")]
    public static partial nint write(SafeFileHandle file, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc")]
    public static partial int isatty(SafeFileHandle file);

    [LibraryImport("libc", SetLastError = true)]
    public static partial int unlockpt(SafeFileHandle master);

    [LibraryImport("libc", SetLastError = true)]
    public static partial int ptsname_r(SafeFileHandle master, Span<byte> name, nint size);

    [LibraryImport("libc", SetLastError = true)]
    public static partial int tcgetattr(SafeFileHandle file, Span<byte> termios);

    [LibraryImport("libc")]
    public static partial void cfmakeraw(Span<byte> termios);

    [LibraryImport("libc", SetLastError = true)]
    public static partial int tcsetattr(SafeFileHandle file, int when, ReadOnlySpan<byte> termios);

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int flock(SafeFileHandle file, int operation);

    [LibraryImport("libc")]
    private static partial int poll(ref PollRequest request, nuint count, int milliseconds);

    private struct PollRequest
    {
        public int Descriptor;
        public short Events, Happened;
    }
}
