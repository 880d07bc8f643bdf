using System.Text.Json;
using System.Xml.Linq;
using NfClassB.Campaign;
using NfClassB.Cli;
using NfClassB.Cli.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

[Collection(nameof(SharedRig))]
public sealed class CampaignTests(SharedRig shared)
{
    private HostedRig Rig => shared.Rig;

    private IReadOnlyList<Trial> Plan => shared.Plan;

    [Fact]
    public void A_sample_of_each_kind_has_no_escape_in_a_required_class_and_no_false_alarm()
    {
        IEnumerable<Trial> sample = Plan.Where(trial => !trial.IsPlain).GroupBy(trial => (trial.Class, trial.Kind))
            .SelectMany(kind =>
                kind.Take(SelfTests.OfCpu.Contains(kind.Key.Class) ? FaultKind.Every : kind.Key.Class.Kernel is null ? 1 : 4));
        var result = new CampaignResult(new(), Rig.Terrain, Rig.RunWithoutFault(effort: 0.02), new(sample.Select(Rig.Run)));
        Assert.Empty(result.Escapes.Where(escape => escape.Trial.Class.Required)
            .Select(escape => $"{escape.Replay}: {escape.By}")
            .Concat(result.FalseAlarms));
        Assert.True(result.FaultFree.RamUnchanged);

        using var output = new StringWriter();
        JsonOutput.Write(output, CampaignJson.Of(result));
        JsonElement json = JsonDocument.Parse(output.ToString()).RootElement;
        Dictionary<string, JsonElement> classes =
            json.GetProperty("classes").EnumerateArray().ToDictionary(row => row.GetProperty("name").GetString());
        int Count(string name, string key) => classes[name].GetProperty(key).GetInt32();

        Assert.Superset(
            new HashSet<string>
            {
                "registers", "flash", "ramCells", "ramCoupling", "ramCouplingDistant", "addressLines", "scheduler", "clockFlowStackHang",
                "stoppedClocks", "stuckPins", "upsets",
            },
            classes.Keys.ToHashSet());
        Assert.Equal(
            ["ramCouplingDistant", "ramDecoderAndDynamic"],
            classes.Keys.Where(name => !classes[name].GetProperty("required").GetBoolean()));
        Assert.Equal(json.GetProperty("injected").GetInt32(), classes.Keys.Sum(name => Count(name, "detected") + Count(name, "escaped")));
        Assert.Equal(
            (1, 1, 120, 0),
            (Count("ramCoupling", "deadlineSeconds"), Count("bankLines", "deadlineSeconds"),
                Count("ramCouplingSwept", "deadlineSeconds"), Count("ramAtPowerOn", "deadlineSeconds")));

        // Each test finds every fault that is its own: the bits of its registers, less nPRIV stuck at 0, and their pairs.
        Assert.Equal(
            [14 * 64, (2 * 60) + 5, 2 * 9, 91 + 182, 2 * 6, (32 * 64) + (2 * 15) + 496 + 992],
            SelfTests.OfCpu.Select(test => Count(test.Name, "detected")));
        Assert.Equal(1, SelfTests.OfCpu.Sum(test => Count(test.Name, "endedSafe"))); // TM7 refuses to run with nPRIV stuck at 1

        string page = HtmlReport.Of(result);
        Assert.Contains(Terrain.Sha256(KernelImage.Shipped.FileContent.Span), page);
        Assert.NotEmpty(result.Escapes);
        Assert.All(
            json.GetProperty("escapes").EnumerateArray(), escape => Assert.Contains(escape.GetProperty("options").GetString(), page));
        Assert.DoesNotMatch("<script|<link|src=|href=|url\\(", page);
    }

    [Theory]
    [InlineData(true, "couple:0x20000000:0:rise:0x10000000:0:invert", 2)]
    [InlineData(false, "couple:0x20000000:0:rise:0x20020000:0:invert", 2)]
    [InlineData(true, "bankline:0x2001C000:5:stuck0", 16)]
    public void The_memory_map_shows_an_escape_of_any_class_at_each_of_its_places(bool required, string fault, int cells)
    {
        TrialResult escape = new(TrialOf(fault) with { Class = FaultClass.Replay with { Required = required } }, Outcome.Escaped, "");
        IEnumerable<XElement> map = HtmlCharts.MemoryMap(
            new(new(), Rig.Terrain, null, new([escape, escape with { Outcome = Outcome.Reported }])));
        Assert.Equal(cells, map.Descendants("i").Count(cell => cell.Attribute("class").Value == "escaped"));
    }

    [Fact]
    public void The_full_plan_has_over_100000_faults_and_every_bit_of_state()
    {
        IReadOnlyList<Trial> plan = CampaignPlan.Draw(Rig.Terrain, new(Full: true));
        Assert.True(plan.Count >= 100_000);
        Assert.Equal(
            Rig.Terrain.Fields.Sum(field => field.Bits),
            plan.Select(trial => trial.Fault with { At = default }).OfType<StateFlip>().Distinct().Count());
    }

    [Fact]
    public void The_default_plan_flips_a_bit_of_every_field() => Assert.Equal(
        Rig.Terrain.Fields.Select(field => field.Path).Order(),
        Plan.Select(trial => trial.Fault).OfType<StateFlip>().Select(flip => flip.Path).Distinct().Order());

    [Fact]
    public void Every_fault_of_a_plan_has_a_spec_that_gives_it_back() =>
        Assert.All(
            Plan.SelectMany(trial => trial.Faults), fault => Assert.Equal(fault, FaultSpec.Parse(fault.ToString(), Rig.Terrain.Board)));

    [Fact]
    public void Another_seed_gives_another_plan() =>
        Assert.NotEqual(Plan.Select(trial => trial.Fault), CampaignPlan.Draw(Rig.Terrain, new(Seed: 1)).Select(trial => trial.Fault));

    [Fact]
    public void Results_depend_on_neither_the_order_of_trials_nor_the_number_of_threads()
    {
        Trial[] trials =
        [
            .. Plan
                .Where(trial => !trial.IsPlain && !Expectation.IsSwept(trial.Fault)
                    && trial.Class != FaultClass.Flash && trial.Fault is not AddressLineFault)
                .DistinctBy(trial => trial.Class),
        ];
        CampaignResult threaded = CampaignRunner.Run(
            () => new HostedRig(Rig.Terrain.Board, KernelImage.Shipped), new() { Workers = 2, Only = _ => trials });
        Assert.Equal(threaded.All.Results, Enumerable.Reverse(trials).Select(Rig.Run).Reverse());
    }

    [Fact]
    public void A_jump_changes_neither_the_outcome_nor_the_time()
    {
        TrialResult[] jumped =
        [
            .. Plan.Where(trial => !trial.IsPlain && trial.Kind is "CCM" or "two bits of a word" or "across a step's edge")
                .GroupBy(trial => trial.Kind)
                .SelectMany(kind => kind.Select(Rig.Run).Where(result => result.Jumped).Take(1)),
        ];
        Assert.Equal(3, jumped.Length);
        Assert.All(jumped, result =>
        {
            TrialResult whole = Rig.Run(result.Trial with { IsPlain = true });
            Assert.Equal((result.Outcome, result.By, result.Time, false), (whole.Outcome, whole.By, whole.Time, whole.Jumped));
        });
    }

    [Theory]
    [InlineData("Reported", "ram: RamCell", "ram:0x10008000:3:nofall@0.3")]
    [InlineData("Reported", "flash: CrcKnownAnswer", "crc:frozen")]
    [InlineData("Reported", "clock: ClockFrequency", "clock:-91%@0.06")]
    [InlineData("Reported", "flow: TooLate", "flow:late@0.1")]
    [InlineData("Reported", "ram: StateCorrupted", "state:engine.memory.ram.next:9:flip@0.1")]
    [InlineData("Reported", "ram: RamCell", "ram:0x20004000:3:deceptive1")]
    [InlineData("EndedSafe", "HardFault", "reg:pc:30:stuck1@0.1")]
    [InlineData("Tolerated", "every address", "reg:pc:30:stuck0@0.1")]
    [InlineData("Escaped", "no alarm", "ram:0x20004000:3:deceptive1@0.1")]
    [InlineData("EndedSafe", "WatchdogExpired", "hang@0.1")]
    [InlineData("Tolerated", "every test still ran", "state:failsafe.outofmemory.expected:4:flip@0.1")]
    [InlineData("Tolerated", "caught by clock", "call:latch_outputs:skip@0.1", "clock:+20%@1.1")]
    [InlineData("Escaped", "no alarm", "state:failsafe.outofmemory.expected:4:flip@0.1", "clock:+5%@1.1")]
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
        // Two fields under one seal change by opposite amounts: each pass then leaves out RAM, and the supervisor knows nothing of it.
        // The guard's own evidence would show that, so here it never grows stale.
        using var sources = new KernelSources();
        sources.Replace("nfcb_evidence.c", "nfcb_min(limit, NONE - 1)", "limit | NONE");
        using var weakened = new HostedRig(Rig.Terrain.Board, KernelImage.Load(sources.Build()));

        // The configuration changes too. It is compared with the step whenever any test that runs meanwhile edits one of its own.
        string[] fields = ["total", "step", "config.numSectionsAtomic"];
        Trial trial = TrialOf([.. fields.Select(field => $"state:engine.memory.ram.{field}:12:flip@0.1"), "hang@1.2"]);
        Assert.NotEqual(Outcome.Escaped, Rig.Run(trial).Outcome);

        TrialResult result = weakened.Run(trial);
        Assert.Equal(Outcome.Escaped, result.Outcome);
        Assert.Contains("nfcb_sweep_ram did not", result.By);
    }

    [Fact]
    public void Coupling_inside_a_word_of_the_stack_cannot_steer_the_sweep_away_from_it() => AssertNoEscape(
        Enumerable.Range(0, (int)Rig.Terrain.LiveStack[0].Size / 4).Select(index => Rig.Terrain.LiveStack[0].Start + (4 * (uint)index))
            .Select(word => $"couple:0x{word:X8}:29:rise:0x{word:X8}:28:set@0.2"));

    [Fact]
    public void A_stuck_register_does_not_make_a_later_tick_switch_the_relay_on() =>
        AssertNoEscape(Enumerable.Range(200, 20).Select(milliseconds => $"reg:r0:0:stuck1@0.{milliseconds}"));

    [Fact]
    public void A_board_with_one_ram_and_no_crystal_has_no_escape_in_a_sample()
    {
        using var rig = new HostedRig(BoardFile.Load("NUCLEO-F411RE") with { LseHz = 0 }, KernelImage.Shipped);
        IEnumerable<Trial> sample = CampaignPlan.Draw(rig.Terrain, new())
            .Where(trial => trial.Class == FaultClass.Scheduler || trial.Kind == "clock")
            .GroupBy(trial => trial.Kind).SelectMany(kind => kind.Take(3));
        Assert.DoesNotContain(sample.Select(rig.Run), result => result.Outcome == Outcome.Escaped);
    }

    [Fact]
    public void A_replay_of_an_escape_exits_1()
    {
        ToolResult result = Tool.NfClassB("campaign", "--json", "--fault", "reg:s3:0:stuck1", "--alone", "TM1L");
        Assert.Equal((1, "escaped"), (result.ExitCode, result.Json.GetProperty("replay").GetProperty("outcome").GetString()));
    }

    [Theory]
    [InlineData("stack:main", "stack")]
    [InlineData("call:test_flash:skip@0.2", "flash")]
    [InlineData("state:engine.memory.ram.next:9:flip", "ram")]
    public void The_demo_takes_the_hosted_faults_too(string fault, string module) =>
        Assert.Equal(module, Tool.NfClassB("demo", "--json", "--fault", fault).Json.GetProperty("module").GetString());

    [Theory]
    [InlineData("--fault banana", "Bad fault")]
    [InlineData("--fault state:nothing:0:flip", "no field 'nothing'")]
    [InlineData("--fault hang@9999", "too late")]
    [InlineData("--fault hang --full", "--full")]
    [InlineData("--fault hang --alone tm2", "Use tm1l, tm7")]
    [InlineData("--fault hang --alone tm1l", "one fault, in a register")]
    [InlineData("--cut-down", "needs --fault")]
    [InlineData("--part 1/2", "share of --every-bit")]
    [InlineData("--every-bit --part 3/2", "not a share")]
    [InlineData("--every-bit --full", "does not go with --full")]
    [InlineData("--every-bit --fault hang", "one fault, of the form")]
    [InlineData("--scenario a.yaml", "needs --image")]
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
        var result = new CampaignResult(
            new(), Rig.Terrain with { Board = Rig.Terrain.Board with { Name = Hostile } }, new(1, default, true, [Hostile]), new([escape]));
        XElement page = XDocument.Parse(HtmlReport.Of(result)).Root;
        using var text = new StringWriter();
        CampaignText.Print(text, result);
        Assert.Empty(page.Descendants("script"));
        Assert.Equal((4, 4), (page.Value.Split(Hostile).Length, text.ToString().Split(Hostile).Length));
    }

    private void AssertNoEscape(IEnumerable<string> faults) =>
        Assert.Empty(faults.Select(fault => Rig.Run(TrialOf(fault)))
            .Where(result => result.Outcome == Outcome.Escaped)
            .Select(result => $"{result.Replay}: {result.By}"));

    private Trial TrialOf(params string[] faults) =>
        new(FaultClass.Replay, "", [.. faults.Select(fault => FaultSpec.Parse(fault, Rig.Terrain.Board))]);
}
