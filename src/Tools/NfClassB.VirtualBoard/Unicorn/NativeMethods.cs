using System.Runtime.InteropServices;

namespace NfClassB.VirtualBoard;

/// <summary>The part of Unicorn 2's C API that the board uses.</summary>
internal static unsafe partial class NativeMethods
{
    public const string Library = "libunicorn.so.2";

    [LibraryImport(Library)]
    public static partial uint uc_version(uint* major, uint* minor);

    [LibraryImport(Library)]
    public static partial int uc_open(int architecture, int mode, out nint engine);

    [LibraryImport(Library)]
    public static partial int uc_close(nint engine);

    [LibraryImport(Library)]
    public static partial nint uc_strerror(int error);

    // Variadic in C. Linux passes variadic integers as it does fixed ones.
    [LibraryImport(Library)]
    public static partial int uc_ctl(nint engine, uint control, ulong first, ulong second);

    [LibraryImport(Library)]
    public static partial int uc_mem_map_ptr(nint engine, ulong address, nuint size, uint access, void* memory);

    [LibraryImport(Library)]
    public static partial int uc_mem_protect(nint engine, ulong address, nuint size, uint access);

    [LibraryImport(Library)]
    public static partial int uc_mmio_map(nint engine, ulong address, nuint size, void* read, nint readData, void* write, nint writeData);

    [LibraryImport(Library)]
    public static partial int uc_hook_add(nint engine, out nint hook, int type, void* callback, nint data, ulong first, ulong last);

    [LibraryImport(Library)]
    public static partial int uc_hook_del(nint engine, nint hook);

    [LibraryImport(Library)]
    public static partial int uc_emu_start(nint engine, ulong begin, ulong until, ulong timeout, nuint count);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int uc_emu_stop(nint engine);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int uc_reg_read(nint engine, int register, uint* value);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int uc_reg_write(nint engine, int register, uint* value);
}
