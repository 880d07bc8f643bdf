using System.Buffers;
using System.Text;
using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

// What a test expects of the appliance. Each of these lets time pass as far as it must, and throws BenchException.
public sealed partial class TestBench
{
    private const int MostBytesQuoted = 120;

    /// <summary>How long a wait lasts when it is given no timeout.</summary>
    internal static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan PauseInLine = TimeSpan.FromMilliseconds(5), LongestLine = TimeSpan.FromMilliseconds(100);

    /// <summary>Waits until the supervisor has passed its start-up test, for 10 s unless told otherwise.</summary>
    public void WaitRunning(TimeSpan? timeout = null)
    {
        TimeSpan limit = timeout ?? DefaultTimeout, end = EndOf(limit);
        if (!AdvanceUntil(() => IsRunning, limit) || Supervision.History[^1].Time > end)
        {
            throw Failed(
                $"Expected the supervisor to run within {Words.Span(limit)}, but it {(Fault is null ? "had not started" : "had failed")}.");
        }
    }

    /// <summary>Waits until a pin has a level, for 10 s unless told otherwise. A pin that carries PWM has neither level.</summary>
    public void WaitPin(PinName pin, bool high, TimeSpan? timeout = null) =>
        Wait(Resolve(pin), PinState.Level(high), timeout ?? DefaultTimeout);

    /// <summary>Expects a pin to have a level now, and to keep it without a glitch for <paramref name="duration"/>.</summary>
    public void ExpectPin(PinName pin, bool high, TimeSpan duration = default) => Expect(Resolve(pin), PinState.Level(high), duration);

    /// <summary>Waits until a timer drives PWM on a pin, for 10 s unless told otherwise.</summary>
    /// <param name="pin">The output.</param>
    /// <param name="duty">The part of each period that is high, to within 0.01. Null is any.</param>
    /// <param name="hertz">The frequency, to within 2%. Null is any.</param>
    /// <param name="timeout">How long to wait.</param>
    public void WaitPwm(PinName pin, double? duty = null, double? hertz = null, TimeSpan? timeout = null) =>
        Wait(Resolve(pin), PinState.Pulses(duty, hertz), timeout ?? DefaultTimeout);

    /// <summary>Expects what <see cref="WaitPwm"/> waits for, now and for <paramref name="duration"/>.</summary>
    public void ExpectPwm(PinName pin, double? duty = null, double? hertz = null, TimeSpan duration = default) =>
        Expect(Resolve(pin), PinState.Pulses(duty, hertz), duration);

    /// <summary>
    /// Waits until the application has sent some text, for 10 s unless told otherwise. Only what it has sent since the last
    /// match and the last change of an input counts. With no port, any will do, debug output included.
    /// </summary>
    public void WaitSerial(string text, string? port = null, TimeSpan? timeout = null) =>
        WaitSerial(Encoding.UTF8.GetBytes(text), port, timeout);

    /// <summary>
    /// Waits until the application has sent some bytes, as <see cref="WaitSerial(string, string?, TimeSpan?)"/> does for text.
    /// </summary>
    public void WaitSerial(byte[] bytes, string? port = null, TimeSpan? timeout = null)
    {
        SerialLine[] lines = port is null ? [.. Lines] : [Line(port)];
        long[] searched = new long[lines.Length];
        SerialLine? matched = null;
        bool HasCome()
        {
            for (int i = 0; i < lines.Length; i++)
            {
                if (searched[i] != lines[i].Count && lines[i].Take(bytes))
                {
                    matched = lines[i];
                    return true;
                }

                searched[i] = lines[i].Count;
            }

            return false;
        }

        ArgumentOutOfRangeException.ThrowIfZero(bytes.Length);
        if (!HappensWithin(timeout ?? DefaultTimeout, HasCome))
        {
            string[] seen = [.. lines.Where(line => !line.Unread.IsEmpty).Select(line => $"{line.Uart.Name} sent {Quote(line.Unread)}")];
            string instead = seen.Length == 0 ? "nothing came" : string.Join(" and ", seen);
            throw Failed($"Expected {Quote(bytes)} within {Words.Span(timeout ?? DefaultTimeout)}, but {instead}.{DroppedOn(lines)}");
        }

        LetLineEnd(matched!);
    }

    /// <summary>Takes what the application has sent on a port since the last match, read or change of an input. No time passes.</summary>
    /// <exception cref="BenchException">It has sent more than a port keeps, which is 1 MiB.</exception>
    public byte[] ReadSerial(string? port = null)
    {
        byte[] bytes = Line(port).IsDebugText ? Line(port).AsLines(out _) : Line(port).Unread.ToArray();
        string dropped = DroppedOn([Line(port)]);
        Line(port).Discard();
        return dropped.Length == 0 ? bytes : throw new BenchException($"Not all that was sent can be read.{dropped}");
    }

    /// <summary>
    /// Waits until the supervisor reports a fault, for 10 s unless told otherwise, and expects its module and reason. A fault
    /// that came earlier counts, if nothing has expected it yet.
    /// </summary>
    public Fault ExpectFault(ModuleId module, FaultReason? reason = null, TimeSpan? timeout = null) =>
        ExpectFault(fault => fault.Module == module, Words.Of(module), reason, timeout);

    /// <summary>The same, for a fault of the application's own that has this <see cref="NfClassB.Fault.Name"/>.</summary>
    public Fault ExpectFault(string name, TimeSpan? timeout = null) =>
        ExpectFault(fault => fault.Name == name, name ?? throw new ArgumentNullException(nameof(name)), null, timeout);

    /// <summary>
    /// Waits until the system clock has stopped, for 10 s unless told otherwise. No supervisor can report that, so this takes the place
    /// of <see cref="ExpectFault(ModuleId, FaultReason?, TimeSpan?)"/>. It also accounts for the watchdog's reset that follows.
    /// </summary>
    public void ExpectStoppedClock(TimeSpan? timeout = null)
    {
        if (!AdvanceUntil(() => Log.HasUnexpectedStoppedClock, timeout ?? DefaultTimeout))
        {
            throw Failed($"Expected the system clock to stop within {Words.Span(timeout ?? DefaultTimeout)}, but it did not.");
        }

        Log.ExpectStoppedClock();
    }

    /// <summary>
    /// Expects that nothing has gone wrong, apart from the faults that were expected, and that nothing does for
    /// <paramref name="duration"/>.
    /// </summary>
    public void ExpectNoFault(TimeSpan duration = default)
    {
        if (AdvanceUntil(() => Log.HasUnexpected, duration))
        {
            throw Failed("Expected no failure.");
        }
    }

    internal Fault ExpectFault(Func<Fault, bool> isModule, string module, FaultReason? reason, TimeSpan? timeout)
    {
        string kind = char.IsUpper(module.FirstOrDefault()) ? "the fault" : "a fault in module";
        string wanted = $"Expected {kind} {module}{(reason is null ? "" : $" with the reason {reason}")}";
        TimeSpan end = EndOf(timeout ?? DefaultTimeout);
        bool Fits(Fault fault) => isModule(fault) && (reason ?? fault.Reason) == fault.Reason;

        if (!AdvanceUntil(() => Log.NextNamed >= 0 || (Log.SecondReport is var (_, again) && Fits(again)), end - Now))
        {
            throw Failed($"{wanted} within {Words.Span(timeout ?? DefaultTimeout)}, but the supervisor reported none.");
        }

        int next = Log.NextNamed;
        (TimeSpan time, Fault fault) = next >= 0 ? (Failures[next].NamedAt!.Value, Failures[next].Fault!) : Log.SecondReport!.Value;
        if (!Fits(fault))
        {
            throw Failed($"{wanted}, but another came.");
        }

        if (time > end)
        {
            throw Failed($"{wanted} within {Words.Span(timeout ?? DefaultTimeout)}, but it came {Words.Span(time - end)} late.");
        }

        if (next >= 0)
        {
            Log.Expect(next);
        }
        else
        {
            Log.SecondReport = null;
        }

        return fault;
    }

    private static string DroppedOn(SerialLine[] lines) => string.Concat(lines.Where(line => line.Dropped > 0).Select(line =>
        $" The first {line.Dropped} bytes from {line.Uart.Name} were dropped, since a port keeps 1 MiB unread. Read it sooner."));

    private static string Quote(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder(bytes.Length > MostBytesQuoted ? "..." : "");
        for (ReadOnlySpan<byte> rest = bytes[Math.Max(0, bytes.Length - MostBytesQuoted)..]; !rest.IsEmpty;)
        {
            bool isText = Rune.DecodeFromUtf8(rest, out Rune rune, out int length) == OperationStatus.Done;
            text.Append(isText ? Words.Printable(rune.ToString()) : $"\\x{rest[0]:X2}");
            rest = rest[(isText ? length : 1)..];
        }

        return $"\"{text}\"";
    }

    // A hosted start or step can run past the deadline. What it did after that is too late.
    private bool HappensWithin(TimeSpan timeout, Func<bool> condition)
    {
        (TimeSpan end, bool inTime, bool passed) = (EndOf(timeout), false, false);
        Chip.Agenda.Add(end, () => (inTime, passed) = (inTime || (!passed && condition()), true));
        AdvanceUntil(() => inTime = inTime || (!passed && condition()), timeout);
        passed = true;
        return inTime;
    }

    // A line that is still being sent belongs in the output, and what comes of it among the failures, when the wait returns.
    private void LetLineEnd(SerialLine line)
    {
        (TimeSpan end, long count) = (Now + LongestLine, -1);
        while (line is { IsDebugText: true, IsInLine: true } && line.Count != count && Now < end && !(Now + PauseInLine > Limit))
        {
            count = line.Count;
            AdvanceUntil(() => !line.IsInLine, PauseInLine);
        }
    }

    private void Wait(Pin pin, PinState wanted, TimeSpan timeout)
    {
        if (First(pin, wanted.Fits, timeout) is null)
        {
            string seen = wanted.Fits(StateOf(pin)) ? "that came later" : $"it is {PinState.Describe(StateOf(pin))}";
            throw Failed($"Expected {Label(pin)} to be {wanted.Text} within {Words.Span(timeout)}, but {seen}.");
        }
    }

    private void Expect(Pin pin, PinState wanted, TimeSpan duration)
    {
        if (First(pin, state => !wanted.Fits(state), duration) is PinChange wrong)
        {
            string how = duration > TimeSpan.Zero ? $"stay {wanted.Text} for {Words.Span(duration)}" : $"be {wanted.Text}";
            throw Failed($"Expected {Label(pin)} to {how}, but it was {PinState.Describe(wrong)} at {Words.Of(wrong.Time)}.");
        }
    }

    private PinChange StateOf(Pin pin) => new(pin, Chip.Gpio.IsHigh(pin), Now) { Pwm = Chip.Gpio.PwmOf(pin) };

    /// <summary>Lets time pass until a pin has been in some state, however briefly. Null if it has not within the time.</summary>
    private PinChange? First(Pin pin, Func<PinChange, bool> fits, TimeSpan within)
    {
        (TimeSpan end, PinChange? first) = (EndOf(within), fits(StateOf(pin)) ? StateOf(pin) : null);
        void Watch(PinChange change) => first ??= change.Pin == pin && change.Time <= end && fits(change) ? change : null;

        Chip.Gpio.Changed += Watch;
        try
        {
            AdvanceUntil(() => first is not null, within);
            return first;
        }
        finally
        {
            Chip.Gpio.Changed -= Watch;
        }
    }

    /// <summary>The likeliest causes are a slow boot and a failure that nothing expected, so the message names those.</summary>
    private BenchException Failed(string message) => new(FirmwareRun is { IsStarting: true } && Log.Current is null && !Log.HasUnexpected
        ? $"{message} The firmware was still starting, which takes nanoCLR about 5 s after power-on. "
            + "Allow more time, or first wait until the supervisor is running."
        : string.Join(' ', [message, .. Log.Unexpected.Take(3)]));
}
