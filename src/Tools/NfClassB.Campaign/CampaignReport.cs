using NfClassB.Campaign;
using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>What a campaign on an application has found.</summary>
public sealed class CampaignReport
{
    private readonly CampaignResult _result;
    private readonly string _name;

    internal CampaignReport(CampaignResult result, string name) => (_result, _name) = (result, name);

    /// <summary>Each false alarm and each fault that escaped, in words. The campaign has passed if there are none.</summary>
    public IReadOnlyList<string> Problems =>
        [.. _result.FalseAlarms.Select(alarm => $"False alarm: {alarm}"), .. _result.Escapes.Select(one => $"{one.Replay} ({one.By})")];

    /// <summary>Writes the report for an assessor, as one self-contained page.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void SaveHtml(string path) =>
        Checked(path).Write(new ApplianceReport(_result, _name, "Run the unit test that called RunCampaign", DateTimeOffset.UtcNow).Html);

    /// <summary>Writes the table of failure modes, for a spreadsheet.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void SaveCsv(string path) => Checked(path).Write(FailureMode.Csv(FailureMode.Of(_result)));

    private OutputFile Checked(string path) => OutputFile.Check(path, _result.Terrain.Application!.Subject.Files);
}
