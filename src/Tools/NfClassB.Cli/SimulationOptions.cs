using System.CommandLine;
using System.Globalization;
using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Cli;

/// <summary><c>--fault</c> and <c>--seconds</c>, for the commands that run the virtual board.</summary>
internal sealed class SimulationOptions
{
    private const int MostSeconds = 86_400;

    private readonly Option<string[]> _faults = new("--fault")
    {
        Description = $"Inject a fault; may repeat. Add @SECONDS to delay it. One of: {string.Join(", ", FaultForms.All)}.",
        HelpName = "SPEC",
    };

    private readonly Option<string> _seconds = new("--seconds") { Description = "How long to run, in simulated seconds.", HelpName = "N" };

    /// <summary>Adds the options to a command.</summary>
    public SimulationOptions(Command command, int defaultSeconds)
    {
        _seconds.DefaultValueFactory = _ => defaultSeconds.ToString(CultureInfo.InvariantCulture);
        command.Add(_faults);
        command.Add(_seconds);
    }

    public bool HasDuration(ParseResult parsed) => parsed.GetResult(_seconds) is { Implicit: false };

    public TimeSpan Duration(ParseResult parsed)
    {
        string text = parsed.GetRequiredValue(_seconds);
        return decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal seconds) && seconds is >= 0.000001m and <= MostSeconds
            ? new((long)(seconds * TimeSpan.TicksPerSecond))
            : throw new InputException($"--seconds: '{text}' is not a time above 0 and up to {MostSeconds} seconds. Write it like 2.5.");
    }

    /// <summary>A fault that would strike after the run is refused, since the run would pass without having met it.</summary>
    public IReadOnlyList<FaultSpec> Faults(ParseResult parsed, BoardDescription board)
    {
        FaultSpec[] faults = [.. (parsed.GetValue(_faults) ?? []).Select(text => FaultSpec.Parse(text, board))];
        TimeSpan duration = Duration(parsed);
        return Array.Find(faults, fault => fault.At >= duration) is FaultSpec late
            ? throw new InputException(string.Create(CultureInfo.InvariantCulture, $"The fault '{late}' would strike after the run ends at {duration.TotalSeconds} s. Raise --seconds."))
            : faults;
    }
}
