using System.Diagnostics;
using System.Text.Json;
using NfClassB.Images;
using NfClassB.Testing;
using Xunit.Abstractions;

namespace NfClassB.Tests.Applications;

/// <summary><c>nfclassb run</c> and <see cref="TestBench.Application(string, string, bool)"/>, on programs of a few lines.</summary>
public sealed class RunTests(ITestOutputHelper output) : IDisposable
{
    private const string Usings =
        "using System; using System.Device.Gpio; using System.Runtime.CompilerServices; using System.Threading; using NfClassB;";

    private const string Supervised = """
        var supervisor = new Supervisor(Boards.NucleoF429ZI, 1000, (code, fault) => Console.WriteLine(fault.ToString()));
        supervisor.Start();
        while (supervisor.Step()) { Thread.Sleep(supervisor.StepMilliseconds); }
        Thread.Sleep(-1);
        """;

    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Action<int> a = i => { }; a(1);", "cannot load generics")]
    [InlineData("int[,] grid = new int[2, 2]; Console.WriteLine(grid[1, 1].ToString());", "multi-dimensional")]
    [InlineData("var list = new System.Collections.Generic.List<int>();", "Either nanoFramework lacks")]
    [InlineData("nanoFramework.Runtime.Native.ExecutionConstraint.Install(1, 0);", "'ExecutionConstraint'")]
    [InlineData("Thread.SpinWait(10);", "Thread.SpinWait is not provided")]
    [InlineData("SpinWait.SpinUntil(10);", "SpinWait.SpinUntil is not provided")]
    public void What_cannot_run_is_refused_with_its_file_and_line(string statement, string message)
    {
        ToolResult result = Tool.NfClassB("run", Write(statement));
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("Program.cs:3: ", result.Error, StringComparison.Ordinal);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void What_is_no_program_is_refused()
    {
        string Refusal(string path) => Assert.Throws<InputException>(() => TestBench.Application(path)).Message;

        Assert.Contains("no such file", Refusal(_folder.PathOf("gone")), StringComparison.Ordinal);
        Assert.Contains("no .cs file", Refusal(_folder.Root), StringComparison.Ordinal);
        Assert.Contains("not a folder of C#", Refusal(Repository.PathOf("LICENSE")), StringComparison.Ordinal);
        Assert.Contains("not built against", Refusal(typeof(RunTests).Assembly.Location), StringComparison.Ordinal);
    }

    [Fact]
    public void An_exception_fails_the_run_and_shows_the_users_own_stack()
    {
        ToolResult result = Tool.NfClassB("run", Write("Bake();", "static void Bake() => new GpioController().ClosePin(3);"), "--json");
        Assert.Equal((1, "unhandledException"), (result.ExitCode, result.Json.GetProperty("cause").GetString()));
        string[] lines = [.. result.Json.GetProperty("output").EnumerateArray().Select(line => line.GetProperty("text").GetString())];
        Assert.Collection(
            lines.Where(line => line.Contains("::", StringComparison.Ordinal)),
            frame => Assert.Matches(@"Program::Bake at .*Program\.cs:5 ", frame),
            frame => Assert.Matches(@"Program::Main at .*Program\.cs:3 ", frame));
    }

    [Theory]
    [InlineData(255, 0)]
    [InlineData(256, 1)]
    public void An_i2c_transfer_that_the_firmware_would_cut_short_fails_the_run(int bytes, int exitCode)
    {
        string program = Write($"new System.Device.I2c.I2cDevice(new(1, 0x50)).Read(new byte[{bytes}]);");
        Assert.Equal(exitCode, Tool.NfClassB("run", program, "--seconds", "3").ExitCode);
    }

    [Fact]
    public void Endless_recursion_is_the_applications_exception_and_not_the_tools()
    {
        string[] lines = Printed("Down(1);", "static int Down(int n) => Down(n + 1) + 1;", seconds: 8);
        Assert.Contains(lines, line => line.EndsWith("nested too deeply. Uncaught exception", StringComparison.Ordinal));
    }

    [Fact]
    public void A_run_that_ends_before_Main_does_not_pass()
    {
        JsonElement json = Tool.NfClassB("run", Write("Thread.Sleep(-1);"), "--seconds", "2", "--json").Json;
        Assert.Equal("notStarted", json.GetProperty("cause").GetString());
        Assert.Contains("real heap", json.GetProperty("notShown").GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_busy_thread_is_switched_out_after_its_slices_and_each_run_is_the_same()
    {
        string program = Write(
            """
            new Thread(() => { while (true) { _turns++; } }).Start();
            while (true) { Thread.Sleep(1); Console.WriteLine(Environment.TickCount64 + " " + _turns + " " + new Random().Next()); }
            """,
            "static int _turns;");
        string[] Run() => Printed(program, seconds: 3.5);

        string[] lines = Run();
        long[] ticks = [.. lines.Select(line => long.Parse(line.Split(' ')[0], provider: null))];
        Assert.InRange(ticks.Length, 15, 40);
        Assert.All(ticks.Zip(ticks.Skip(1), (a, b) => b - a), gap => Assert.InRange(gap, 20, 105));
        Assert.Equal(lines, Run());
    }

    [Fact]
    public void A_synchronized_method_keeps_other_threads_out_while_it_sleeps_and_lets_go_when_it_throws()
    {
        string[] lines = Printed(
            """
            var other = new Thread(() => { try { Work("a", true); } catch { Console.WriteLine("caught"); } });
            other.Start(); Thread.Sleep(5); Console.WriteLine("b gave " + Work("b", false)); other.Join();
            """,
            """
            [MethodImpl(MethodImplOptions.Synchronized)]
            static int Work(string name, bool fails)
            { Console.WriteLine(name + " in"); Thread.Sleep(50); if (fails) throw new Exception(); return 7; }
            """);
        Assert.Equal(["a in", "caught", "b in", "b gave 7", "Done."], lines);
    }

    [Fact]
    public void Waits_time_out_and_an_aborted_thread_runs_its_finally()
    {
        string[] lines = Printed(
            """
            var sleeper = new Thread(() => { try { Thread.Sleep(-1); } finally { Console.WriteLine("finally"); } });
            sleeper.Start();
            WaitHandle[] handles = { new ManualResetEvent(false), new AutoResetEvent(true) };
            Console.WriteLine($"{sleeper.Join(100)} {WaitHandle.WaitAny(handles)} {WaitHandle.WaitAny(handles, 200, false)}");
            sleeper.Abort(); sleeper.Join();
            Console.WriteLine(Environment.TickCount64 / 100 + " " + DateTime.UtcNow.Year + " " + DayOfWeek.Monday);
            """,
            "");
        Assert.Equal(["False 1 258", "finally", "3 1980 1", "Done."], lines);
    }

    [Fact]
    public void A_reset_ends_each_thread_with_no_catch_or_finally_and_starts_statics_afresh()
    {
        string[] lines = Printed(
            """
            Console.WriteLine("boot " + ++_boots);
            new Thread(() => { while (true) { try { Thread.Sleep(-1); } catch { Console.WriteLine("caught"); } } }).Start();
            try { Thread.Sleep(10); nanoFramework.Runtime.Native.Power.RebootDevice(); } finally { Console.WriteLine("finally"); }
            """,
            "static int _boots;",
            seconds: 6);
        Assert.Equal(["boot 1", "boot 1"], lines);
    }

    [Fact]
    public void A_built_assembly_runs_and_a_debugger_could_step_through_it()
    {
        string source = Write("Console.WriteLine(Boards.NucleoF429ZI.Name);"), built = _folder.PathOf("Built.exe");
        File.WriteAllText(source, File.ReadAllText(source).Replace("using System.Device.Gpio;", "", StringComparison.Ordinal));
        DeviceCompiler.Compile(_folder.Root, built).Succeeded();
        using var bench = TestBench.Application(built);
        bench.WaitSerial("NUCLEO-F429ZI");
        var loaded = AppDomain.CurrentDomain.GetAssemblies().Single(assembly => assembly.GetName().Name == "Built");
        Assert.True(loaded.GetCustomAttributes(false).OfType<DebuggableAttribute>().Single().IsJITOptimizerDisabled);
    }

    [Fact]
    public void A_project_from_Visual_Studio_may_have_an_open_version_and_a_shared_project()
    {
        Write("Console.WriteLine(Shared.Greeting);");
        Directory.CreateDirectory(_folder.PathOf("Common"));
        File.WriteAllText(_folder.PathOf("V.cs"), """[assembly: System.Reflection.AssemblyVersion("1.0.*")]""");
        File.WriteAllText(_folder.PathOf("Common/Shared.cs"), """static class Shared { public const string Greeting = "hello"; }""");
        File.WriteAllText(
            _folder.PathOf("Common/Common.projitems"), """<Project><Compile Include="$(MSBuildThisFileDirectory)Shared.cs"/></Project>""");
        File.WriteAllText(
            _folder.PathOf("Oven.nfproj"),
            """<Project><Compile Include="Program.cs"/><Compile Include="V.cs"/><Import Project="Common\Common.projitems"/></Project>""");
        using var bench = TestBench.Application(_folder.Root);
        bench.WaitSerial("hello");
    }

    [Fact]
    public void A_project_is_compiled_with_the_project_that_it_references()
    {
        void Project(string name, string items) =>
            File.WriteAllText(_folder.PathOf(name + ".nfproj"), $"<Project><ItemGroup>{items}</ItemGroup></Project>");

        Write("Console.WriteLine(Lamp.On(new GpioController()).Read().ToString());");
        File.WriteAllText(
            _folder.PathOf("Lamp.cs"),
            Usings + "public static class Lamp { public static GpioPin On(GpioController c) => c.OpenPin(66, PinMode.InputPullUp); }");
        Project("Lamps", """<Compile Include="Lamp.cs" />""");
        Project("App", """<Compile Include=".\Program.cs" /><ProjectReference Include="Lamps.nfproj" />""");
        Assert.Equal(["High", "Done."], Printed(_folder.PathOf("App.nfproj"), seconds: 3));
    }

    [Fact]
    public void A_hang_meets_the_watchdog_and_a_fault_from_power_on_meets_the_power_on_test()
    {
        string program = Write(Supervised);
        JsonElement Run(string fault) => Tool.NfClassB("run", program, "--fast", "--seconds", "7", "--fault", fault, "--json").Json;

        Assert.Equal("watchdog", Run("hang@5.5").GetProperty("module").GetString());
        Assert.Equal("ram", Run("alias:0x20006080:0x2000B280:64").GetProperty("module").GetString());
    }

    [Fact]
    public void A_system_clock_that_stops_stops_the_application_and_fails_the_run()
    {
        using var bench = TestBench.Application(Write("while (true) { Console.WriteLine(\"on\"); Thread.Sleep(100); }"));
        bench.WaitSerial("on");
        bench.Inject("clock:stop");
        bench.Advance(TimeSpan.FromSeconds(12));
        Assert.Single(bench.Output, line => line.Text == "on");
        Assert.NotEmpty(bench.Failures);
    }

    [Theory]
    [InlineData("ram:0x20020004:3:stuck1")]
    [InlineData("flash:0x08040100:5:flip")]
    public void A_fast_run_finds_a_fault_when_a_plain_run_does(string fault)
    {
        string program = Write(Supervised);
        double FoundAt(bool fast)
        {
            using var bench = TestBench.Application(program, fast: fast);
            bench.Advance(TimeSpan.FromSeconds(8));
            Assert.Equal(fast, bench.ApplicationRun.ShortCut?.Skipped > 0);
            bench.Inject(fault);
            bench.ExpectFault(fault.StartsWith("ram", StringComparison.Ordinal) ? ModuleId.Ram : ModuleId.Flash);
            return bench.Failures[0].Time.TotalSeconds;
        }

        Assert.Equal(FoundAt(fast: false), FoundAt(fast: true), tolerance: 0.002);
    }

    /// <summary>The benchmark. It prints the speed, and asserts on the work, which does not depend on the PC.</summary>
    [Fact]
    public void A_fast_run_skips_nine_tenths_of_the_cores_work()
    {
        using var bench = TestBench.Application(Write(Supervised), fast: true);
        bench.Advance(TimeSpan.FromSeconds(30));
        (long ran, long skipped, var watch) = (bench.Chip.Core.Instructions, bench.ApplicationRun.ShortCut.Skipped, Stopwatch.StartNew());
        bench.ExpectNoFault(TimeSpan.FromSeconds(60));
        output.WriteLine($"{60 / watch.Elapsed.TotalSeconds:F0} times real time");
        Assert.True(bench.IsRunning);
        Assert.InRange(9 * (bench.Chip.Core.Instructions - ran), 1, bench.ApplicationRun.ShortCut.Skipped - skipped);
    }

    private static string[] Printed(string path, double seconds)
    {
        using var bench = TestBench.Application(path);
        bench.Advance(TimeSpan.FromSeconds(seconds));
        return [.. bench.Output.Select(line => line.Text).Where(line => line != "Ready.")];
    }

    private string[] Printed(string main, string members, double seconds = 4) => Printed(Write(main, members), seconds);

    /// <summary>The statements begin on line 3.</summary>
    private string Write(string main, string members = "")
    {
        string path = _folder.PathOf("Program.cs");
        File.WriteAllText(path, $"{Usings}\npublic static class Program {{ public static void Main() {{\n{main}\n}}\n{members}\n}}\n");
        return path;
    }
}
