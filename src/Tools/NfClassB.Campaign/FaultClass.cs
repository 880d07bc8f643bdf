namespace NfClassB.Campaign;

/// <summary>A row of the campaign's results.</summary>
/// <param name="Name">Its name in JSON.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Required">Whether one escape fails the campaign. A class that is not required is shown kind by kind, with no total.</param>
internal sealed record FaultClass(string Name, string Title, bool Required = true)
{
    public static readonly FaultClass Registers = new("registers", "Registers");
    public static readonly FaultClass Masks = new("maskRegisters", "Mask registers");
    public static readonly FaultClass RegisterCoupling = new("registerCoupling", "Register coupling");
    public static readonly FaultClass ProgramCounter = new("programCounter", "Program counter");
    public static readonly FaultClass Flash = new("flash", "Flash");
    public static readonly FaultClass RamCells = new("ramCells", "RAM cells");
    public static readonly FaultClass RamShorts = new("ramShorts", "RAM shorts");
    public static readonly FaultClass RamCoupling = new("ramCoupling", "RAM coupling");
    public static readonly FaultClass SweptCoupling = new("ramCouplingSwept", "RAM coupling, likely neighbours");
    public static readonly FaultClass RamAtPowerOn = new("ramAtPowerOn", "RAM at power-on");
    public static readonly FaultClass AddressLines = new("addressLines", "Address lines");
    public static readonly FaultClass BankLines = new("bankLines", "Address lines of a bank");
    public static readonly FaultClass Scheduler = new("scheduler", "Scheduler");
    public static readonly FaultClass Supervision = new("clockFlowStackHang", "Clock, flow, stack, hang");
    public static readonly FaultClass StoppedClocks = new("stoppedClocks", "Stopped clocks");
    public static readonly FaultClass StuckPins = new("stuckPins", "Stuck pins");
    public static readonly FaultClass Upsets = new("upsets", "Upsets");
    public static readonly FaultClass NativeCode = new("nativeCode", "Native code") { IsEveryBit = true };
    public static readonly FaultClass SupervisorIl = new("supervisorIl", "The supervisor's IL") { IsEveryBit = true };
    public static readonly FaultClass DistantCoupling = new("ramCouplingDistant", "Distant coupling", Required: false);
    public static readonly FaultClass RamInOperation = new("ramDecoderAndDynamic", "Decoder and dynamic faults", Required: false);

    // Those that only a campaign on an application has.
    public static readonly FaultClass InLockOut = new("inLockOut", "A second fault, in a lock-out");
    public static readonly FaultClass Sensors = new("sensors", "Sensors");
    public static readonly FaultClass Inputs = new("inputs", "Digital inputs");
    public static readonly FaultClass Outputs = new("outputs", "Outputs and relays");
    public static readonly FaultClass Events = new("events", "Events");
    public static readonly FaultClass Frames = new("frames", "Frames");
    public static readonly FaultClass BusDevices = new("busDevices", "Bus devices");
    public static readonly FaultClass Supply = new("supply", "Supply");

    /// <summary>What <c>--fault</c> names.</summary>
    public static readonly FaultClass Replay = new("replay", "Replay");

    /// <summary>The kernel that this class's faults act on alone. With null they act on the whole appliance.</summary>
    public string? Kernel { get; init; }

    /// <summary>Whether it belongs to <c>--every-bit</c>.</summary>
    public bool IsEveryBit { get; init; }
}
