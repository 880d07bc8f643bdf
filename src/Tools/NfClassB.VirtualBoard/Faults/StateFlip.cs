namespace NfClassB.VirtualBoard.Faults;

/// <summary>One bit of a managed field or array element inverted, once.</summary>
/// <param name="Path">As in <see cref="StateCell.Path"/>.</param>
/// <param name="Bit">The bit.</param>
public sealed record StateFlip(string Path, int Bit) : HostedFault
{
    public override bool FollowsStart => true;

    protected override string Text => $"state:{Path}:{Bit}:flip";

    internal static StateFlip From(FaultFields fields) => new(fields[1], fields.Number(2, "bit number", 0, 63));

    protected override string? Problem(IHostedApplication target) => Find(target.State) switch
    {
        null => $"There is no field '{Path}'. The nearest are {string.Join(", ", Nearest(target.State))}.",
        { Bits: int bits } when Bit >= bits => $"The field has bits 0 to {bits - 1}.",
        _ => null,
    };

    // The program may overwrite the field, so there is nothing to repair.
    protected override IDisposable Strike(Stm32F4 board, IHostedApplication target)
    {
        Find(target.State)!.Flip(Bit);
        return new Undo(() => { });
    }

    private StateCell? Find(ManagedState state) => state.Numbers.FirstOrDefault(cell => cell.Path == Path);

    private IEnumerable<string> Nearest(ManagedState state) =>
        state.Numbers.Select(cell => cell.Path).OrderByDescending(path => path.AsSpan().CommonPrefixLength(Path)).Take(4);
}
