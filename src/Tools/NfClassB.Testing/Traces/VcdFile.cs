using System.Text;
using static System.FormattableString;

namespace NfClassB.Testing;

/// <summary>
/// Writes a run as a value change dump (IEEE 1364), in microseconds. Every state is a wire of one bit, since PulseView shows no other kind.
/// </summary>
internal static class VcdFile
{
    // How many ticks a change may be put off, to make room for the glitches before it.
    private const int MostDelay = 100;

    private static readonly TimeSpan Tick = TimeSpan.FromMicroseconds(1);

    public static void Write(Stream stream, TestBench bench)
    {
        SignalSet set = SignalsOf(bench);
        using var output = new StreamWriter(stream, Encoding.ASCII) { NewLine = "\n" };
        output.WriteLine("$version NfClassB $end\n$timescale 1 us $end\n$scope module board $end");
        HashSet<string> taken = [];
        foreach ((int index, Signal signal) in set.Signals.Index())
        {
            output.WriteLine($"$var {(IsWire(signal) ? "wire 1" : "real 64")} s{index} {NewName(signal, taken)} $end");
        }

        output.WriteLine("$upscope $end\n$enddefinitions $end");
        long written = -1;
        foreach ((long time, Change change) in OnTicks(set))
        {
            if (time != written)
            {
                output.WriteLine(Invariant($"#{time}"));
            }

            output.Write(IsWire(set.Signals[change.Signal]) ? change.Value == 0 ? "0s" : "1s" : Invariant($"r{change.Value:G10} s"));
            output.WriteLine(change.Signal);
            written = time;
        }

        output.WriteLine(Invariant($"#{Math.Max(written + 1, bench.Now.Ticks / Tick.Ticks)}"));
    }

    private static SignalSet SignalsOf(TestBench bench)
    {
        var set = new SignalSet();
        void AddState(string name, SupervisorState state) => set.Add(
            new(name, SignalKind.Level), bench.Supervision.History.Select(change => (change.Time, change.State == state ? 1.0 : 0)));
        void AddBlips(string name, IEnumerable<TimeSpan> times) => set.Add(
            new(name, SignalKind.Level),
            times.SelectMany(time => new[] { (time + Tick, 1.0), (time + Tick, 0) }).Prepend((TimeSpan.Zero, 0)));

        AddState("supervisor_running", SupervisorState.Running);
        AddState("supervisor_failed", SupervisorState.Failed);
        AddBlips("reset", bench.Chip.Resets.Select(reset => reset.Time));
        AddBlips("fault_injected", bench.Strikes);
        set.AddAllOn(bench);
        return set;
    }

    private static bool IsWire(Signal signal) => signal.Kind is SignalKind.Level or SignalKind.PwmLevel;

    /// <summary>A name ends at a space, and a dollar starts a command, so only letters and digits are kept. No two are the same.</summary>
    private static string NewName(Signal signal, HashSet<string> taken)
    {
        string unit = signal.Unit.Replace("%", "percent").Replace("/", " per ").Replace('µ', 'u').Replace('μ', 'u').Replace("Ω", "ohm");
        string[] words = string.Concat($"{signal.Name} {unit}".Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string stem = words.Length == 0 ? "signal" : string.Join('_', words), name = stem;
        for (int number = 2; !taken.Add(name); number++)
        {
            name = $"{stem}_{number}";
        }

        return name;
    }

    /// <summary>Gives each change its tick, oldest first. A glitch is widened to one tick, so that it shows.</summary>
    private static IEnumerable<(long Time, Change Change)> OnTicks(SignalSet set)
    {
        long[] last = [.. set.Signals.Select(_ => -1L)];
        var delayed = new PriorityQueue<Change, (long Time, long Order)>();
        long order = 0;
        foreach (Change change in set.Changes())
        {
            long now = change.Time.Ticks / Tick.Ticks;
            last[change.Signal] = Math.Clamp(last[change.Signal] + 1, now, now + MostDelay);
            delayed.Enqueue(change, (last[change.Signal], order++));
            while (delayed.TryPeek(out _, out (long Time, long) due) && due.Time <= now)
            {
                yield return (due.Time, delayed.Dequeue());
            }
        }

        while (delayed.TryDequeue(out Change change, out (long Time, long) due))
        {
            yield return (due.Time, change);
        }
    }
}
