using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using NfClassB.Interop;
using NfClassB.Runtime.Libraries;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;
using ThreadAbortException = NfClassB.Runtime.Libraries.Threading.ThreadAbortException;

namespace NfClassB.Runtime;

/// <summary>One life of the application, from its static constructors to a reset. All that a reset forgets hangs on this.</summary>
internal sealed class Boot : IDisposable
{
    // Time passes on the chip once this many instructions are owed, or before the application looks at the chip.
    private const int MostOwed = 20_000;

    [ThreadStatic]
    private static Boot? _current;

    private readonly KernelHost _host;
    private readonly AssemblyLoadContext _context;
    private readonly Dictionary<Type, object> _parts = [];
    private long _owed;

    public Boot(SimulatedRuntime runtime, KernelHost host, Application application)
    {
        (_host, Interpreter, Supervision) = (host, new(runtime, host.Board), runtime.Supervision);
        Output = new(this, Chip.Usarts.Single(uart => uart.Name == Chip.Description.DebugUart));
        Chip.Gpio.Changed += OnPinChanged;
        Assembly[] assemblies = application.Load(out _context);
        Interpreter.Start(CreateThread(() => RunMain(assemblies)));
    }

    /// <summary>Raised whenever a peripheral may have acted, on any thread. A driver does here what its interrupt handler would.</summary>
    public event Action? Interrupt;

    public event Action<PinChange>? PinChanged;

    /// <summary>The calling thread's boot.</summary>
    public static Boot Current => _current ?? throw new InvalidOperationException("This is not a thread of the application.");

    public static bool IsCurrent => _current is not null;

    public Stm32F4 Chip => _host.Board;

    public Interpreter Interpreter { get; }

    public DebugPort Output { get; }

    public SupervisorProbe Supervision { get; }

    /// <summary>Holds this boot's copy of the application and of the library.</summary>
    public AssemblyLoadContext Context => _context;

    /// <summary>Called by rewritten code, for what it is about to run. It is free for the tool, when that reads a property.</summary>
    public static void Spend(int instructions)
    {
        if (_current is Boot boot && (boot._owed += instructions) >= MostOwed)
        {
            // nanoCLR takes its call frames from the heap, and an overflow of .NET's stack would end the process.
            if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                throw new InsufficientMemoryException("The calls are nested too deeply.");
            }

            Settle();
        }
    }

    /// <summary>Passes the time that is owed. Other threads may run before this returns.</summary>
    public static void Settle()
    {
        Boot boot = Current;
        (long owed, boot._owed) = (boot._owed, 0);
        boot.Interpreter.Execute(owed);
    }

    /// <summary>How a library's method begins, if it looks at the time or the chip.</summary>
    public static Boot Enter()
    {
        Settle();
        return Current;
    }

    /// <summary>This boot's one object of a type, in which a library keeps what nanoFramework's keeps in static fields.</summary>
    public T Part<T>()
        where T : new() => (T)(_parts.TryGetValue(typeof(T), out object? part) ? part : _parts[typeof(T)] = new T());

    public ManagedThread CreateThread(Action body) => Interpreter.Create(() =>
    {
        (_current, Hosting.Current, CultureInfo.CurrentCulture) = (this, _host, CultureInfo.InvariantCulture);
        try
        {
            Guard(body);
            EndIfLast();
        }
        catch (Exception) when (Interpreter.HasEnded)
        {
            // The thread has been unwound.
        }
    });

    /// <summary>Runs the application's code, and prints an exception that it does not catch.</summary>
    public void Guard(Action code)
    {
        try
        {
            // A thread that was aborted before its first turn ends here.
            Interpreter.ThrowIfInterrupted();
            code();
            Settle();
        }
        catch (Exception problem) when (!Interpreter.HasEnded)
        {
            // If the core has stopped, that is the cause, and this does not return.
            Interpreter.Spin(null, TimeSpan.Zero);
            if (problem is not ThreadAbortException)
            {
                Output.Write(CrashReport.Of(problem, _context));
            }
        }
    }

    /// <summary>For a thread whose work is over. nanoCLR ends the application with the last, whatever timers there are.</summary>
    public void EndIfLast()
    {
        if (Interpreter.IsLast)
        {
            Output.Write("Done.\n");
            Interpreter.Halt();
        }
    }

    /// <summary>Adds to what the running thread pays at its next chance.</summary>
    public void Owe(long instructions) => _owed += instructions;

    public void ServeInterrupts() => Interrupt?.Invoke();

    public void Dispose()
    {
        Chip.Gpio.Changed -= OnPinChanged;
        Interpreter.Dispose();
        _context.Unload();
    }

    private void OnPinChanged(PinChange change) => PinChanged?.Invoke(change);

    private void RunMain(Assembly[] assemblies)
    {
        Output.Write("Ready.\n");

        // nanoCLR runs every static constructor before Main, and no other thread meanwhile.
        Interpreter.Exclusive = Interpreter.Running;
        foreach (Type type in assemblies.SelectMany(assembly => assembly.GetTypes()))
        {
            RuntimeHelpers.RunClassConstructor(type.TypeHandle);
        }

        Interpreter.Exclusive = null;
        MethodInfo main = assemblies[^1].EntryPoint!;
        main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [.. main.GetParameters().Select(_ => Array.Empty<string>())], null);
    }
}
