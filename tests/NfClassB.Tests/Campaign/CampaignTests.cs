using System.Text.Json;
using System.Xml.Linq;
using NfClassB.Campaign;
using NfClassB.Cli.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

public sealed class CampaignTests(CampaignTests.SharedRig shared) : IClassFixture<CampaignTests.SharedRig>
{
    private HostedRig Rig => shared.Rig;

    private IReadOnlyList<Trial> Plan => CampaignPlan.Draw(Rig.Terrain, new());

    [Fact]
    public void The_default_campaign_has_no_escape_in_a_required_class_and_no_false_alarm()
    {
        using var directory = new TempDirectory();
        JsonElement json = Tool.NfClassB("campaign", "--json", "--html", directory.PathOf("report.html")).Succeeded().Json;
        JsonElement[] classes = [.. json.GetProperty("classes").EnumerateArray()];
        Assert.Equal(
            ["registers", "flash", "ramCells", "ramCoupling", "ramCouplingDistant", "addressLines", "scheduler", "clockFlowStackHang"],
            classes.Select(row => row.GetProperty("name").GetString()));
        Assert.All(classes, row =>
        {
            (int injected, int detected, int escaped) = (row.GetProperty("injected").GetInt32(), row.GetProperty("detected").GetInt32(), row.GetProperty("escaped").GetInt32());
            Assert.Equal(injected, detected + escaped);
            Assert.Equal(row.GetProperty("required").GetBoolean(), escaped == 0);
        });

        // 14 general registers, two stack pointers, APSR, CONTROL, S0 to S31 and FPSCR; less nPRIV stuck at 0.
        Assert.Equal((2 * ((14 * 32) + (2 * 30) + 9 + 3 + (32 * 32) + 15)) - 1, classes[0].GetProperty("injected").GetInt32());
        Assert.Equal(0, json.GetProperty("falseAlarms").GetInt32());
        Assert.True(json.GetProperty("faultFree").GetProperty("steps").GetInt32() >= 100_000);
        Assert.True(json.GetProperty("faultFree").GetProperty("ramUnchanged").GetBoolean());

        string page = File.ReadAllText(directory.PathOf("report.html"));
        Assert.Contains(Terrain.Sha256(KernelImage.Shipped.FileContent.Span), page);
        Assert.All(json.GetProperty("escapes").EnumerateArray(), escape => Assert.Contains($"--fault {escape.GetProperty("faults")[0]}", page));
        Assert.DoesNotMatch("<script|<link|src=|href=|url\\(", page);
    }

    [Fact]
    public void The_full_plan_has_over_100000_faults_and_every_bit_of_state()
    {
        IReadOnlyList<Trial> plan = CampaignPlan.Draw(Rig.Terrain, new(Full: true));
        Assert.True(plan.Count >= 100_000);
        Assert.Equal(Rig.Terrain.Fields.Sum(field => field.Bits), plan.Select(trial => trial.Fault with { At = default }).OfType<StateFlip>().Distinct().Count());
    }

    [Fact]
    public void The_default_plan_flips_a_bit_of_every_field() => Assert.Equal(
        Rig.Terrain.Fields.Select(field => field.Path).Order(), Plan.Select(trial => trial.Fault).OfType<StateFlip>().Select(flip => flip.Path).Distinct().Order());

    [Fact]
    public void Every_fault_of_a_plan_has_a_spec_that_gives_it_back() =>
        Assert.All(Plan.SelectMany(trial => trial.Faults), fault => Assert.Equal(fault, FaultSpec.Parse(fault.ToString(), Rig.Terrain.Board)));

    [Fact]
    public void Another_seed_gives_another_plan() =>
        Assert.NotEqual(Plan.Select(trial => trial.Replay), CampaignPlan.Draw(Rig.Terrain, new(Seed: 1)).Select(trial => trial.Replay));

    [Fact]
    public void Results_depend_on_neither_the_order_of_trials_nor_the_number_of_threads()
    {
        Trial[] trials = [.. Plan.Where(trial => !trial.RunsEveryStep).DistinctBy(trial => trial.Kind)];
        CampaignResult threaded = CampaignRunner.Run(() => new HostedRig(Rig.Terrain.Board, KernelImage.Shipped), new() { Workers = 2, Only = _ => trials });
        Assert.Equal(threaded.All.Results, Enumerable.Reverse(trials).Select(Rig.Run).Reverse());
    }

    [Fact]
    public void A_jump_changes_neither_the_outcome_nor_the_time()
    {
        TrialResult[] jumped = [.. Plan.Where(trial => !trial.RunsEveryStep && trial.Kind is "one bit of the table" or "CCM" or "inside a word" or "across a step's edge")
            .GroupBy(trial => trial.Kind).SelectMany(kind => kind.Select(Rig.Run).Where(result => result.Jumped).Take(2))];
        Assert.Equal(8, jumped.Length);
        Assert.All(jumped, result =>
        {
            TrialResult whole = Rig.Run(result.Trial with { RunsEveryStep = true });
            Assert.Equal((result.Outcome, result.By, result.Time, false), (whole.Outcome, whole.By, whole.Time, whole.Jumped));
        });
    }

    [Theory]
    [InlineData("Reported", "ram: RamCell", "ram:0x10008000:3:nofall@0.3")]
    [InlineData("Reported", "flash: CrcKnownAnswer", "crc:frozen")]
    [InlineData("Reported", "clock: ClockFrequency", "clock:-91%@0.06")]
    [InlineData("Reported", "flow: TooLate", "flow:late@0.1")]
    [InlineData("Reported", "ram: StateCorrupted", "state:scheduler.ram.next:4:flip@0.1")]
    [InlineData("Reported", "flash: StateCorrupted", "state:schedule.modules.5.due:20:flip@0.5")]
    [InlineData("EndedSafe", "window watchdog", "hang@0.1")]
    [InlineData("Tolerated", "every test still ran", "state:fault.expected:4:flip@0.1")]
    [InlineData("Tolerated", "caught by clock", "call:latch_outputs:skip@0.1", "clock:+20%@1.1")]
    [InlineData("Escaped", "no alarm", "state:fault.expected:4:flip@0.1", "clock:+5%@1.1")]
    [InlineData("Escaped", "no alarm", "flash:0x08008000:0:flip@0.1")]
    public void Outcomes_are_kept_apart(string outcome, string by, params string[] faults)
    {
        TrialResult result = Rig.Run(TrialOf(faults));
        Assert.Equal(outcome, result.Outcome.ToString());
        Assert.Contains(by, result.By);
    }

    [Fact]
    public void A_pass_that_leaves_sections_out_is_an_escape_though_the_relay_goes_off_later()
    {
        // The same bit of the position and of its seal: the test jumps ahead, and knows nothing of it.
        TrialResult result = Rig.Run(TrialOf("state:scheduler.ram.next:4:flip@0.1", "state:scheduler.ram.seal:4:flip@0.1", "hang@1.1"));
        Assert.Equal(Outcome.Escaped, result.Outcome);
        Assert.Contains("came after nfcb_test_ram", result.By);
    }

    [Fact]
    public void A_board_with_one_ram_and_no_crystal_has_no_escape_in_a_sample()
    {
        using var rig = new HostedRig(BoardFile.Load("NUCLEO-F411RE") with { LseHz = 0 }, KernelImage.Shipped);
        IEnumerable<Trial> sample = CampaignPlan.Draw(rig.Terrain, new()).Where(trial => trial.Class == FaultClass.Scheduler || trial.Kind == "clock")
            .GroupBy(trial => trial.Kind).SelectMany(kind => kind.Take(6));
        Assert.DoesNotContain(sample.Select(rig.Run), result => result.Outcome == Outcome.Escaped);
    }

    [Fact]
    public void A_replay_of_an_escape_exits_1()
    {
        ToolResult result = Tool.NfClassB("campaign", "--json", "--fault", "couple:0x20010000:0:rise:0x20020000:0:invert@0.1");
        Assert.Equal((1, "escaped"), (result.ExitCode, result.Json.GetProperty("replay").GetProperty("outcome").GetString()));
    }

    [Theory]
    [InlineData("stack:main", "stack")]
    [InlineData("call:test_flash:skip@0.2", "flash")]
    [InlineData("state:scheduler.ram.next:4:flip", "ram")]
    public void The_demo_takes_the_hosted_faults_too(string fault, string module) =>
        Assert.Equal(module, Tool.NfClassB("demo", "--json", "--fault", fault).Json.GetProperty("module").GetString());

    [Theory]
    [InlineData("--fault banana", "Bad fault")]
    [InlineData("--fault state:nothing:0:flip", "no field 'nothing'")]
    [InlineData("--fault hang@9999", "too late")]
    [InlineData("--fault hang --full", "--full")]
    [InlineData("--seed x", "--seed")]
    [InlineData("--safety-time 2", "needs --image")]
    [InlineData("--image a.hex --safety-time 0", "--safety-time")]
    [InlineData("--image a.hex --output PZ1", "not a pin")]
    [InlineData("--image missing.hex", "missing.hex")]
    [InlineData("--image a.hex --html a.hex", "is an input")]
    [InlineData("--html /no/such/directory/report.html", "does not exist")]
    public void Bad_input_exits_2_and_names_the_cause(string arguments, string cause)
    {
        ToolResult result = Tool.NfClassB(["campaign", .. arguments.Split(' ')]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public void Text_from_a_board_file_or_from_firmware_stays_text()
    {
        const string Hostile = "<script>[red]\"&";
        TrialResult escape = new(Plan[0], Outcome.Escaped, Hostile);
        var result = new CampaignResult(new(), Rig.Terrain with { Board = Rig.Terrain.Board with { Name = Hostile } }, new(1, default, true, [Hostile]), new([escape]));
        XElement page = XDocument.Parse(HtmlReport.Of(result)).Root;
        using var text = new StringWriter();
        CampaignText.Print(text, result);
        Assert.Empty(page.Descendants("script"));
        Assert.Equal((4, 4), (page.Value.Split(Hostile).Length, text.ToString().Split(Hostile).Length));
    }

    private Trial TrialOf(params string[] faults) =>
        new(FaultClass.Replay, "", [.. faults.Select(fault => FaultSpec.Parse(fault, Rig.Terrain.Board))]) { RunsEveryStep = true };

    public sealed class SharedRig : IDisposable
    {
        internal HostedRig Rig { get; } = new(BoardFile.Load(BoardFile.DefaultName), KernelImage.Shipped);

        public void Dispose() => Rig.Dispose();
    }
}
