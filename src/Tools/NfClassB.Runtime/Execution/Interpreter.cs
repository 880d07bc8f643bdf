using NfClassB.VirtualBoard;

namespace NfClassB.Runtime;

/// <summary>Unwinds a thread whose chip has been reset or disposed of. Each catch and finally block on its way throws it again.</summary>
internal sealed class BootEndedException : Exception;

/// <summary>
/// Runs one boot's threads, one at a time and for a slice each. The bench's thread calls <see cref="RunNext"/> and
/// <see cref="Dispose"/>. The other methods are for the thread whose turn it is.
/// </summary>
internal sealed class Interpreter(SimulatedRuntime runtime, Stm32F4 chip) : IDisposable
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private readonly List<ManagedThread> _threads = [];
    private readonly long _firstCycle = chip.Rcc.Hclk.Cycles;
    private ManagedThread? _running;
    private long _sliceEnd;
    private int _made;

    public RunQueue Queue { get; } = new(chip.Rcc.Hclk);

    public ManagedThread Running => _running!;

    /// <summary>While it is set, no other thread gets a turn.</summary>
    public ManagedThread? Exclusive { get; set; }

    public bool HasEnded { get; private set; }

    /// <summary>The running thread is the last that keeps the application alive.</summary>
    public bool IsLast => _threads.TrueForAll(thread => thread == _running || thread.IsIdle);

    /// <summary>Since this boot, by the system clock. So a wrong clock gives itself away to nothing but the clock test.</summary>
    public TimeSpan Uptime => TimeSpan.FromSeconds((Cycles - _firstCycle) / Hz);

    private double Hz => chip.Description.SystemClockHz;

    private long Cycles => chip.Rcc.Hclk.Cycles;

    public ManagedThread Create(Action body) => new(++_made, body);

    public void Start(ManagedThread thread)
    {
        _threads.Add(thread);
        Queue.AddReady(thread);
    }

    /// <summary>Runs a thread until its turn ends or the bench wants to go on. With none ready, passes at most a slice of time.</summary>
    public void RunNext()
    {
        if (_running is null)
        {
            Queue.Wake();
            (_running, _sliceEnd) = (Queue.TakeNext(Exclusive), CyclesAfter(Slice));
        }

        if (_running is not ManagedThread thread)
        {
            runtime.Pass(chip.Rcc.Hclk.TimeOf(Math.Min(Queue.NextDeadline ?? _sliceEnd, _sliceEnd)), () =>
            {
                Queue.Wake();
                return Exclusive is null && Queue.AnyIsReady;
            });
            return;
        }

        thread.Resume();
        if (thread.HasEnded)
        {
            _running = null;
            _threads.Remove(thread);
            thread.Dispose();
        }
    }

    /// <summary>Passes the time of some ARM instructions, and then ends the turn if its slice is over.</summary>
    public void Execute(long instructions)
    {
        SpinUntil(null, Cycles + (runtime.CodeIsFree ? 0 : instructions * CortexM4.CyclesPerInstruction));
        if (Cycles >= _sliceEnd || Running.IsSuspended)
        {
            Yield();
        }
    }

    /// <summary>Waits as native code does, with no other thread running meanwhile.</summary>
    /// <returns>False if the time ran out first.</returns>
    public bool Spin(Func<bool>? condition, TimeSpan timeout) => SpinUntil(condition, CyclesAfter(timeout));

    /// <summary>Lets other threads run until a condition holds.</summary>
    /// <param name="timeout">Null is no limit.</param>
    /// <returns>False if the time ran out first.</returns>
    public bool Wait(Func<bool>? condition, TimeSpan? timeout)
    {
        if (condition?.Invoke() == true)
        {
            return true;
        }

        if (timeout <= TimeSpan.Zero)
        {
            return false;
        }

        ManagedThread thread = Running;
        (thread.Awaited, thread.Deadline) = (condition, timeout is TimeSpan limit ? CyclesAfter(limit) : null);
        Queue.AddWaiting(thread);
        EndTurn(thread);
        return !thread.TimedOut;
    }

    public void Yield()
    {
        Queue.AddReady(Running);
        EndTurn(Running);
    }

    /// <summary>Ends this turn, and gives no thread another.</summary>
    public void Halt()
    {
        Exclusive = Running;
        Wait(null, null);
    }

    public void ThrowIfInterrupted()
    {
        if (Running.Interruption is Exception interruption)
        {
            Running.Interruption = null;
            throw interruption;
        }
    }

    /// <summary>Unwinds each thread.</summary>
    public void Dispose()
    {
        HasEnded = true;
        foreach (ManagedThread thread in _threads)
        {
            if (thread.HasBegun)
            {
                thread.Resume();
            }

            thread.Dispose();
        }

        _threads.Clear();
    }

    private long CyclesAfter(TimeSpan time) => Cycles + (long)Math.Min(Math.Round(time.TotalSeconds * Hz), long.MaxValue / 2);

    private bool SpinUntil(Func<bool>? condition, long deadline)
    {
        ThrowIfEnded();
        do
        {
            runtime.Pass(chip.Rcc.Hclk.TimeOf(deadline), condition);
            if (runtime.MustPause)
            {
                HandBack(Running);
            }

            if (condition?.Invoke() == true)
            {
                return true;
            }
        }
        while (Cycles < deadline);
        return false;
    }

    private void EndTurn(ManagedThread thread)
    {
        _running = null;
        HandBack(thread);
        ThrowIfInterrupted();
    }

    private void HandBack(ManagedThread thread)
    {
        thread.HandBack();
        ThrowIfEnded();
    }

    private void ThrowIfEnded()
    {
        if (HasEnded)
        {
            throw new BootEndedException();
        }
    }
}
