using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Tests.Campaign;

/// <summary>One hosted rig and its default plan for all tests of the campaign, since its recordings take seconds to make.</summary>
[CollectionDefinition(nameof(SharedRig))]
public sealed class SharedRig : ICollectionFixture<SharedRig>, IDisposable
{
    internal HostedRig Rig { get; } = new(BoardFile.Load(BoardFile.DefaultName), KernelImage.Shipped);

    internal IReadOnlyList<Trial> Plan => field ??= CampaignPlan.Draw(Rig.Terrain, new());

    public void Dispose() => Rig.Dispose();
}
