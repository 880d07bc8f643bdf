using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>Every step that a scenario can have, as a call of the bench.</summary>
internal static class StepForms
{
    public const string Inject = "inject", ExpectFault = "expect-fault", ExpectStoppedClock = "expect-stopped-clock";

    private delegate Action<TestBench> StepParser(Parameters parameters);

    // A step's name, and then its keys. A value that is given without a key belongs to the first.
    private static readonly Dictionary<string, (string[] Keys, StepParser Parse)> Forms = new (string Words, StepParser Parse)[]
    {
        ("delay value", p => With(p.Time("value"), (bench, time) => bench.Advance(time))),
        ($"{Repeat.Name} times every steps", Repeat.InBackground),
        ("set-pin pin value", p => With((Pin: p.Pin(), High: p.Drive()), (bench, a) => bench.SetPin(a.Pin, a.High))),
        ("press pin for value", p => With(
            (Pin: p.Pin(), For: p.OptionalTime("for") ?? TimeSpan.FromMilliseconds(200), High: p.OptionalLevel()),
            (bench, a) => bench.Press(a.Pin, a.For, a.High))),
        ("pulse pin frequency duty", p => With(
            (Pin: p.Pin(),
                Hertz: p.Hertz(PinSources.LowestHz, PinSources.HighestHz),
                Duty: p.Find("duty") is null ? 0.5 : p.Duty(margin: 1e-6)),
            (bench, a) => bench.Pulse(a.Pin, a.Hertz, a.Duty))),
        ("wire from to delay invert", p => With(
            (From: p.Pin("from"), To: p.Pin("to"), Delay: p.OptionalTime("delay") ?? default, Invert: p.Flag("invert")),
            (bench, a) => bench.Wire(a.From, a.To, a.Delay, a.Invert))),
        ("set-key row column value", p => With(
            (Row: p.Pin("row"), Column: p.Pin("column"), Pressed: p.Level()), (bench, a) => bench.SetKey(a.Row, a.Column, a.Pressed))),
        ("charge-pump from to hold", p => With(
            (From: p.Pin("from"), To: p.Pin("to"), Hold: p.Find("hold") is null ? (TimeSpan?)null : p.TimeAboveZero("hold", "50ms")),
            (bench, a) => bench.ChargePump(a.From, a.To, a.Hold))),
        ("weld pin value", p => With((Pin: p.Pin(), High: p.OptionalLevel()), (bench, a) => bench.Weld(a.Pin, a.High))),
        ("set-voltage pin value over", p => With(
            (Pin: p.AnalogPin(), Volts: p.Volts(), Over: p.OptionalTime("over") ?? default),
            (bench, a) => bench.SetVoltage(a.Pin, a.Volts, a.Over))),
        ("set-temperature value over", p => With(
            (Celsius: p.Celsius(), Over: p.OptionalTime("over") ?? default),
            (bench, a) => bench.SetTemperature(a.Celsius, a.Over))),
        ("write-serial text port", p => With((Bytes: p.Bytes(), Port: p.Port()), (bench, a) => bench.WriteSerial(a.Bytes, a.Port))),
        ("attach-i2c name bus address registers", p => Attach(
            p,
            (Bus: p["bus"].Integer(1, TestBench.I2cBuses), Address: p["address"].Integer(0, TestBench.MostI2cAddress)),
            (bench, a) => bench.AttachI2c(a.Bus, a.Address))),
        ("attach-spi name bus select registers", p => Attach(
            p, (Bus: p["bus"].Integer(1, TestBench.SpiBuses), Select: p.Pin("select")), (bench, a) => bench.AttachSpi(a.Bus, a.Select))),
        ("set-register device register value", p => With(
            (Device: p.Device(), Register: p.Byte("register"), Value: p.Byte("value")),
            (bench, a) => bench.SetRegister(a.Device, a.Register, a.Value))),
        ("lag from to on off time-constant active through device register format", PlantSteps.Lag),
        ("motor from to frequency time-constant active through", PlantSteps.Motor),
        ("unplug sensor pin device value", SensorSteps.Unplug),
        ("short sensor pin device value", SensorSteps.ShortCircuit),
        ("freeze sensor pin device", SensorSteps.Freeze),
        ("restore sensor pin device", SensorSteps.Restore),
        ($"{Inject} fault", p => With(p.Fault(), (bench, fault) => bench.Inject(fault))),
        ("reset kind", p =>
            p.Find("kind")?.OneOf(["pin", "power"], "a kind of reset") == "power" ? bench => bench.PowerCycle() : bench => bench.Reset()),
        ("power-cycle for", p => p.OptionalTime("for") is TimeSpan time ? bench => bench.PowerCycle(time) : bench => bench.PowerCycle()),
        ("wait-running timeout", p => With(p.OptionalTime("timeout"), (bench, timeout) => bench.WaitRunning(timeout))),
        ("wait-pin pin value timeout", p => With(
            (Pin: p.Pin(), High: p.Level(), Timeout: p.OptionalTime("timeout")),
            (bench, a) => bench.WaitPin(a.Pin, a.High, a.Timeout))),

        // Wokwi's form names a part, and may call the pin "name" and the value "expected".
        ("expect-pin pin value for expected part-id name", p => With(
            (Pin: WokwiForms.PinOf(p), High: p.Level(WokwiForms.KeyOf(p, "value", "expected")), For: p.OptionalTime("for") ?? default),
            (bench, a) => bench.ExpectPin(a.Pin, a.High, a.For))),
        ("wait-pwm pin duty frequency timeout", p => With(
            (Pin: p.Pin(), Pwm: p.Pwm(), Timeout: p.OptionalTime("timeout")),
            (bench, a) => bench.WaitPwm(a.Pin, a.Pwm.Duty, a.Pwm.Hertz, a.Timeout))),
        ("expect-pwm pin duty frequency for", p => With(
            (Pin: p.Pin(), Pwm: p.Pwm(), For: p.OptionalTime("for") ?? default),
            (bench, a) => bench.ExpectPwm(a.Pin, a.Pwm.Duty, a.Pwm.Hertz, a.For))),
        ("wait-voltage pin above below timeout", PlantSteps.WaitVoltage),
        ("expect-voltage pin above below for", PlantSteps.ExpectVoltage),
        ("wait-register device register value timeout", p => With(
            (Device: p.Device(), Register: p.Byte("register"), Value: p.Byte("value"), Timeout: p.OptionalTime("timeout")),
            (bench, a) => bench.WaitRegister(a.Device, a.Register, a.Value, a.Timeout))),
        ("wait-serial text port timeout", p => With(
            (Bytes: p.Bytes(), Port: p.Port(), Timeout: p.OptionalTime("timeout")),
            (bench, a) => bench.WaitSerial(a.Bytes, a.Port, a.Timeout))),
        ($"{ExpectFault} module reason timeout", p => With(
            (Module: p.FaultName() ?? p.Module(), Reason: p.Reason(), Timeout: p.OptionalTime("timeout")),
            (bench, a) => bench.ExpectFault(
                fault => Words.Of(fault.Module) == a.Module || fault.Name == a.Module, a.Module, a.Reason, a.Timeout))),
        ($"{ExpectStoppedClock} timeout", p => With(p.OptionalTime("timeout"), (bench, timeout) => bench.ExpectStoppedClock(timeout))),
    }.ToDictionary(form => form.Words.Split(' ')[0], form => (form.Words.Split(' ')[1..], form.Parse));

    public static IReadOnlyCollection<string> Names => Forms.Keys;

    public static Parameters ParametersOf(string name, YamlField key, YamlField? value, Scope scope) =>
        new(key, name, value, Forms[name].Keys) { Scope = scope };

    public static Step Parse(string name, YamlField key, YamlField? value, Parameters parameters) =>
        new(name, key.Line, value is null || value.IsEmpty ? name : $"{name}: {value}", Forms[name].Parse(parameters))
        {
            Lasts = parameters.OptionalTime(name == "delay" ? "value" : "for") ?? TimeSpan.Zero,
        };

    // The arguments are read now, so that a bad one is found before the run.
    private static Action<TestBench> With<T>(T arguments, Action<TestBench, T> act) => bench => act(bench, arguments);

    private static Action<TestBench> Attach<T>(Parameters p, T place, Func<TestBench, T, RegisterDevice> attach)
    {
        (byte Register, byte Value)[] registers =
        [
            .. (p.Find("registers")?.Pairs ?? []).Select(pair => ((byte)pair.Key.Integer(0, 255), (byte)pair.Value.Integer(0, 255))),
        ];
        string? name = p.Find("name")?.Word;
        if (name is not null && !p.Scope.Devices.Add(name))
        {
            throw p["name"].Expected("a name that no other device has");
        }

        return bench =>
        {
            RegisterDevice device = attach(bench, place);
            Array.ForEach(registers, entry => device[entry.Register] = entry.Value);
            bench.NameDevice(name ?? "", device);
        };
    }
}
