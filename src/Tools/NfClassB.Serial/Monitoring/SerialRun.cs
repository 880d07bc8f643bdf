using NfClassB.Testing;
using NfClassB.VirtualBoard;

namespace NfClassB.Serial;

/// <summary>
/// The conversation with a board, apart from the port that carries it. The line shows only what the board prints, and nanoCLR prints
/// nothing from each start until it is pinged. So a run passes only if the board has printed something since the last such gap.
/// </summary>
internal sealed class SerialRun : DeviceRun
{
    /// <summary>Long enough to hear that a board is talking already, and to get what an adapter had kept of its earlier output.</summary>
    public static readonly TimeSpan FirstListen = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan QuickPing = TimeSpan.FromMilliseconds(50), SlowPing = TimeSpan.FromMilliseconds(500);

    // nanoCLR sends its answers and its text from two threads with no lock, so a ping can damage a line. A board that talks gets none.
    private static readonly TimeSpan QuietBeforePing = TimeSpan.FromSeconds(2);

    // Longer than that and a boot, or an erase of flash, during which the board cannot answer.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    // A line that has no end yet is shown after a pause, or if it has been growing for long, as a row of dots does.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(300), LongLine = TimeSpan.FromSeconds(2);

    private readonly WireProtocol _protocol = new();
    private readonly LineSplitter _splitter = new();
    private readonly List<TimeSpan> _resets = [], _disconnects = [];
    private readonly Func<TimeSpan> _clock;
    private TimeSpan _nextPing, _nextRestart, _lastHeard;
    private TimeSpan _lastText, _openedAt;
    private TimeSpan? _damagedAt, _unshownSince;
    private PingAnswer? _answer;
    private bool _mustRestart, _restartIsOurs, _everAnswered, _loading, _missedTests, _connected = true, _saidQuiet;

    // Since the port was opened a ping has been answered, or the first listening to a board that talks is over.
    private bool _isInStep;

    // Since the port was opened, counted up to the size of a header.
    private int _firstBytes;
    private byte _lastByte;

    // Since the last gap. Noise, as from a wrong baud rate, is mostly characters that no program prints.
    private int _characters, _garbled;

    /// <param name="restart">Whether to restart the application first, and leave out what it printed before.</param>
    public SerialRun(Func<TimeSpan> clock, bool restart)
    {
        (_clock, _mustRestart) = (clock, restart);
        _protocol.Text += OnText;
        _protocol.MessageReceived += OnMessage;
        _protocol.PingAnswered += OnAnswer;
        _protocol.RuntimeStarting += OnRuntimeStarting;
        _protocol.RestartAccepted += OnRestartAccepted;
        _protocol.Damaged += OnDamage;
        _splitter.LineEnded += OnLine;
    }

    /// <summary>Something happened to the board or the port.</summary>
    public event Action<string>? Remarked;

    /// <summary>A line so far, which the board has not ended. It is judged once it is whole.</summary>
    public event Action<string>? LineBegun;

    public override TimeSpan Now => _clock();

    /// <summary>When nanoCLR started again without being asked to.</summary>
    public IReadOnlyList<TimeSpan> Resets => _resets;

    public IReadOnlyList<TimeSpan> Disconnects => _disconnects;

    /// <summary>A line or a packet is on its way, so that to stop now would cut it short.</summary>
    public bool IsInMidLine => _connected && _firstBytes > 0 && _lastByte is not ((byte)'\n' or (byte)'\r') && Now - _lastHeard < Pause;

    private protected override SelfTestState DeviceState => SelfTestState.Unknown;

    /// <summary>To be called often, with nothing if nothing has come.</summary>
    public void Receive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            (_lastHeard, _saidQuiet) = (Now, false);
            _protocol.Add(value);
            DropRestOfHeader(value);
            (_firstBytes, _lastByte) = (Math.Min(_firstBytes + 1, WireProtocol.HeaderSize), value);
        }

        if (!_isInStep && _answer is not null && Now - _lastHeard >= FirstListen)
        {
            // Whatever packet was begun will not be finished.
            _protocol.Flush();
            _isInStep = true;
        }

        if (_unshownSince is TimeSpan since && (Now - _lastText >= Pause || Now - since >= LongLine))
        {
            _unshownSince = null;
            if (!_mustRestart && TerminalCodes.WithoutColours(_splitter.Unfinished) is { Length: > 0 } text)
            {
                LineBegun?.Invoke(text);
            }
        }
    }

    /// <summary>The packet to send now, if any.</summary>
    public byte[]? NextPacket()
    {
        if (Now - _lastHeard > Patience && !_saidQuiet && (_everAnswered || (_characters == 0 && _splitter.Unfinished.Length == 0)))
        {
            _saidQuiet = true;
            Remarked?.Invoke("The board does not answer");
        }

        if (_mustRestart && _answer is PingAnswer.Runtime or PingAnswer.ApplicationEnded && Now >= _nextRestart)
        {
            (_nextRestart, _restartIsOurs) = (Now + Patience, true);
            return WireProtocol.RestartPacket();
        }

        if (Now < _nextPing || (_answer is not null && Now - _lastHeard < QuietBeforePing))
        {
            return null;
        }

        _nextPing = Now + (_answer is null ? QuickPing : SlowPing);
        return WireProtocol.PingPacket();
    }

    public void OnPortLost()
    {
        BeginGap();
        (_connected, _isInStep, _firstBytes) = (false, false, 0);
        _disconnects.Add(Now);
        Remarked?.Invoke("The port has gone; waiting for it");
    }

    public void OnPortBack()
    {
        (_connected, _lastHeard, _openedAt) = (true, Now, Now);
        Remarked?.Invoke("The port is back");
    }

    /// <summary>Ends the run: takes any unfinished line, and adds the failures that consist of something not having happened.</summary>
    public void Finish()
    {
        Flush();
        if (Failures.Count == 0 && WhySilent() is string silence)
        {
            Fail(FailureCause.Silent, silence);
        }

        if (Failures.Count == 0 && (_mustRestart || _loading))
        {
            Fail(
                FailureCause.NotStarted,
                _mustRestart ? "The board did not restart when asked to." : "nanoCLR did not start the application in this time.");
        }

        FinishTests(runtimeSaysDone: _everAnswered || RuntimeIsReady);
        if (_missedTests && !Has(FailureCause.TestsIncomplete))
        {
            Fail(
                FailureCause.TestsIncomplete,
                "Some results may be missing: the tests began before the board was pinged, or were interrupted. "
                + "--restart runs them from the start.");
        }
    }

    private string? WhySilent()
    {
        const string Advice = "--restart shows what the application prints as it starts.";
        if (!_connected)
        {
            return "The port has gone, and did not come back.";
        }

        if (!_everAnswered && (_characters == 0 || _garbled * 10 > _characters))
        {
            return $"The board answered no ping, and sent {(_characters == 0 ? "no text" : "only noise")}. "
                + "Check the port, --baud, and that the firmware is not an RTM build.";
        }

        if (_everAnswered && Now - _lastHeard > Patience)
        {
            return "The board has stopped answering. It hangs, sleeps or has lost power.";
        }

        if (_damagedAt is TimeSpan damaged)
        {
            string time = FormattableString.Invariant($"{damaged.TotalSeconds:0.000} s");
            return $"The output was damaged at {time}, so a failure may have gone unheard. "
                + "Run it again; if this repeats, check the cable and --baud.";
        }

        return _characters > 0 || _mustRestart ? null
            : _resets.Count + _disconnects.Count > 0
                ? "The board has printed nothing since it restarted or came back, "
                    + $"and may have reported a fault before it could be pinged. {Advice}"
            : _answer == PingAnswer.ApplicationEnded ? $"The application has ended, or did not load. {Advice}"
            : $"The board answers, and has printed nothing. {Advice}";
    }

    private void OnAnswer(PingAnswer answer)
    {
        (_answer, _everAnswered, _isInStep) = (answer, true, true);
        if (answer == PingAnswer.Booter && !Has(FailureCause.NotStarted))
        {
            Fail(FailureCause.NotStarted, "nanoBooter is waiting: nanoCLR is missing or damaged, or the user button was held at reset.");
        }
    }

    /// <summary>Someone has pinged this board before. A ping of ours could only damage what it is saying.</summary>
    private void OnMessage()
    {
        if (!_isInStep)
        {
            (_answer, _everAnswered, _isInStep) = (PingAnswer.Runtime, true, Now - _openedAt >= FirstListen);
        }
    }

    private void OnText(byte value)
    {
        (_lastText, _unshownSince) = (Now, _unshownSince ?? Now);
        _splitter.Add(value);
    }

    /// <summary>If the port opens within a header, the rest of that looks like text. It ends in two zeros.</summary>
    private void DropRestOfHeader(byte value)
    {
        if (_firstBytes is > 0 and < WireProtocol.HeaderSize && (value | _lastByte) == 0
            && LineRecognizer.ReportIn(_splitter.Unfinished, Now) is null)
        {
            _splitter.DropUnfinished();
        }
    }

    /// <summary>
    /// A port opens in the middle of a packet, so that does not count. Nor do the loader's lines, since it must go on to say that it is
    /// ready.
    /// </summary>
    private void OnDamage()
    {
        if (_isInStep && !_mustRestart && !_loading && _damagedAt is null)
        {
            _damagedAt = Now;
            Remarked?.Invoke("Some output is damaged here");
        }
    }

    private void OnRestartAccepted()
    {
        if (_mustRestart)
        {
            BeginGap();
            _mustRestart = false;
            Remarked?.Invoke("Restarting the application");
        }
    }

    private void OnRuntimeStarting()
    {
        BeginGap();
        if (_restartIsOurs)
        {
            // Its reply can be lost as the runtime shuts down. It may announce itself several times while it waits for a ping.
            OnRestartAccepted();
        }
        else if (!_mustRestart)
        {
            _resets.Add(Now);
            Remarked?.Invoke("Reset, or a restart of the runtime");
        }
    }

    private void OnLine(string sent)
    {
        _unshownSince = null;
        string text = TerminalCodes.WithoutColours(sent), words = TerminalCodes.WithoutAny(sent);
        if (_mustRestart || text.Length == 0)
        {
            return;
        }

        var line = new DebugLine(Now, text);
        _restartIsOurs = false;
        _characters += words.Length;
        _garbled += words.Count(character => character == '\uFFFD' || (char.IsControl(character) && character is not ('\t' or '\b')));
        _loading = (_loading || LineRecognizer.IsRuntimeLoading(line)) && !LineRecognizer.IsRuntimeReady(line);
        _damagedAt = LineRecognizer.IsRuntimeReady(line) ? null : _damagedAt;
        _missedTests |= _everAnswered && !RuntimeIsReady && LauncherResult.Parse(text) is not null;
        AddRuntimeLine(line, _loading);
    }

    /// <summary>From here until a ping is answered, lines may be lost.</summary>
    private void BeginGap()
    {
        Flush();
        _missedTests |= Tests.Any() && !IsDone;
        (_answer, _nextPing, _characters, _garbled) = (null, Now, 0, 0);
        (RuntimeIsReady, _loading, _damagedAt) = (false, false, null);
    }

    private void Flush()
    {
        _protocol.Flush();
        _splitter.Flush();
    }
}
