namespace NfClassB.Campaign;

/// <summary>A row of the campaign's results.</summary>
/// <param name="Name">Its name in JSON.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Required">Whether one escape fails the campaign.</param>
internal sealed record FaultClass(string Name, string Title, bool Required = true)
{
    public static readonly FaultClass Registers = new("registers", "Registers");
    public static readonly FaultClass Flash = new("flash", "Flash");
    public static readonly FaultClass RamCells = new("ramCells", "RAM cells");
    public static readonly FaultClass RamCoupling = new("ramCoupling", "RAM coupling");
    public static readonly FaultClass DistantCoupling = new("ramCouplingDistant", "RAM coupling, distant cells", Required: false);
    public static readonly FaultClass AddressLines = new("addressLines", "Address lines");
    public static readonly FaultClass Scheduler = new("scheduler", "Scheduler");
    public static readonly FaultClass Supervision = new("clockFlowStackHang", "Clock, flow, stack, hang");

    /// <summary>What <c>--fault</c> names.</summary>
    public static readonly FaultClass Replay = new("replay", "Replay");
}
