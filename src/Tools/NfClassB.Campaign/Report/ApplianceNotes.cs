using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>What the report on an application says in words: its limits, and its conditions of use.</summary>
internal static class ApplianceNotes
{
    public static readonly string[] NotSimulated =
    [
        "Nothing ran on silicon, and nothing is certified. The chip is a model, whose faults are those that a program can see.",
        "The application ran on a simulated runtime, over the real native tests. A fault of the chip therefore harmed only those tests. "
            + "On a board it can also crash or mislead the interpreter first.",
        "The managed heap, the interpreter's exact speed and DMA.",
        "The circuit, beyond what the scenario plays. A load counts as off while its pin floats.",
        "Two faults at once, other than in a lock-out; and faults that come and go.",
    ];

    public static readonly string[] Method =
    [
        "Each trial boots the appliance, plays its world, and injects one fault. The faults of the chip are a sample.",
        "A fault of the chip must stop the supervisor within the process safety time, or a fault of memory within the memory time. "
            + "Every load must be off from then on. The trial goes on for long enough to see a restart.",
        "A fault of the world that is noticed must leave every load off within the process safety time. One that is not noticed escapes "
            + "if a load is on at the end, when the healthy run has finished with it, or is on for longer than it ever is there.",
        "Only what happens while the healthy run is still healthy counts as noticing a fault.",
        "Reported: the module whose job it is named the fault. Ended safe: the loads went off in time another way. "
            + "Tolerated: nothing noticed it, and no load stayed on. Times run from the fault to the safe state, and are good to 10 ms.",
    ];

    public static readonly string[] LeftToReader =
    [
        "Each load is safe while its pin floats, and while only a weak pull resistor holds it.",
        "Every load that can do harm is among those named in this report.",
        "The scenario and its models behave as the real appliance does. In particular, a sensor with a broken wire reads as the supply.",
        "The process safety time, plus the time that a relay needs to open, is shorter than the time in which a fault becomes dangerous.",
        "A fault that was only tolerated leads to no hazard, in this or another use of the appliance.",
        "The heap never fills, and nothing else uses TIM5, the window watchdog or the fault record.",
        "The image that ships is stamped, and the on-target tests have passed on the real board.",
    ];

    /// <summary>The faults that get no trial, each to follow "Not covered:".</summary>
    public static IEnumerable<string> NotCovered(HealthyRun healthy)
    {
        yield return "coupling between distant RAM cells, and decoder and dynamic faults, that arise in operation.";
        yield return "overflows of the stacks, defects of the program's flow, and upsets of the library's own state and registers.";
        yield return "inputs, serial ports and bus devices that the scenario does not play.";
        if (healthy.Subject.World.LeftOutFrom is int line)
        {
            yield return $"the scenario from line {line} on, where it breaks the appliance itself.";
        }

        if (healthy.Ending is string ending)
        {
            yield return $"the time after the healthy run's end. {ending}";
        }
    }

    /// <summary>The conditions of use that a run can check.</summary>
    public static (string Condition, bool Holds, string Seen)[] Checked(HealthyRun healthy)
    {
        string Names(IEnumerable<Images.Pin> pins) => string.Join(", ", pins.Select(pin => healthy.Labels[pin]));

        LoadPin[] unguarded = [.. healthy.Loads.Except(healthy.SafeOutputs)];
        TimeSpan starting = healthy.Running - (2 * LoadLog.Resolution);
        LoadPin[] early = [.. healthy.Loads.Where(load => healthy.Log[load].Any(on => on.Start < starting))];
        Images.Pin[] earlyPins = [.. early.Select(load => load.Pin).Union(healthy.UnsafeBeforeStart.Select(driven => driven.Pin))];
        return
        [
            ("Each load is a safe output", unguarded.Length == 0, Names(unguarded.Select(load => load.Pin))),
            ("No load is on before the start-up test has passed", earlyPins.Length == 0, Names(earlyPins)),
            ("There is a pulsed enable, as a second way to switch off", healthy.Enable is not null,
                healthy.Enable is Images.Pin enable ? $"{Names([enable])}. Its relay is taken to be in series with every load" : ""),
            ("The board file has the 32 kHz crystal", healthy.Subject.Board.LseHz != 0, ""),
            ("The RAM that may go untested is limited", healthy.Measures.LimitsRamLeftOut, "SetRamLeftOutLimit"),
            ("The steps come in time, and there is no false alarm", !healthy.IsFalseAlarm, $"For {Words.Span(healthy.End)}"),
        ];
    }
}
