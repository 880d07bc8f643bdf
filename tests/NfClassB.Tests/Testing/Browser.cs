using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace NfClassB.Tests.Testing;

/// <summary>One page in a headless Chromium, driven through a pipe with its DevTools protocol.</summary>
internal sealed class Browser : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly Timer _giveUp;
    private readonly string _session;
    private int _lastId;

    /// <param name="profile">A directory for the browser's own files.</param>
    public Browser(string file, string profile)
    {
        // The protocol is on descriptors 3 and 4. Chromium's sandbox does not start for root.
        string command = "exec chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
            + $"--disable-component-update --disable-sync {(Environment.IsPrivilegedProcess ? "--no-sandbox" : "")} "
            + "--window-size=1200,900 --remote-debugging-pipe --user-data-dir=\"$0\" about:blank 3<&0 4>&1 </dev/null >/dev/null 2>&1";
        _process = Process.Start(
            new ProcessStartInfo("sh", ["-c", command, profile]) { RedirectStandardInput = true, RedirectStandardOutput = true });
        _giveUp = new(_ => _process.Kill(entireProcessTree: true), null, Patience, Timeout.InfiniteTimeSpan);
        string targetId = Call("Target.createTarget", new { url = new Uri(file).AbsoluteUri }).GetProperty("targetId").GetString();
        _session = Call("Target.attachToTarget", new { targetId, flatten = true }).GetProperty("sessionId").GetString();
    }

    public static bool IsInstalled => Tool.Run("sh", "-c", "command -v chromium").ExitCode == 0;

    public JsonElement Evaluate(string expression) =>
        Call("Runtime.evaluate", new { expression, returnByValue = true }).GetProperty("result").GetProperty("value");

    public void WaitUntil(string condition)
    {
        while (!Evaluate($"Boolean({condition})").GetBoolean())
        {
            Thread.Sleep(20);
        }
    }

    public void Mouse(object what) => Call("Input.dispatchMouseEvent", what);

    public void Dispose()
    {
        // It ends when its pipe closes.
        _process.StandardInput.Close();
        _process.WaitForExit();
        _giveUp.Dispose();
        _process.Dispose();
    }

    private JsonElement Call(string method, object parameters)
    {
        var request = new Dictionary<string, object> { ["id"] = ++_lastId, ["method"] = method, ["params"] = parameters };
        if (_session is not null)
        {
            request["sessionId"] = _session;
        }

        _process.StandardInput.Write($"{JsonSerializer.Serialize(request)}\0");
        while (true)
        {
            JsonElement message = NextMessage();
            if (message.TryGetProperty("id", out JsonElement id) && id.GetInt32() == _lastId)
            {
                Assert.True(message.TryGetProperty("result", out JsonElement result), message.ToString());
                return result;
            }
        }
    }

    private JsonElement NextMessage()
    {
        var text = new StringBuilder();
        for (int next = _process.StandardOutput.Read(); next != 0; next = _process.StandardOutput.Read())
        {
            Assert.True(next > 0, "The browser has ended, or what the test waited for did not come.");
            text.Append((char)next);
        }

        return JsonSerializer.Deserialize<JsonElement>(text.ToString());
    }
}
