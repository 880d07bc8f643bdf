using Mono.Cecil;
using Mono.Cecil.Cil;
using NfClassB.Tests.Contracts;

namespace NfClassB.Tests.Monitors;

/// <summary>Reads the IL, because nanoCLR allocates where .NET does not: each time that it loads a string.</summary>
public class AllocationTests
{
    private const string Policy = "NfClassB.Policy";

    private static readonly string[] SetUp = [".ctor", "Add", "Watch"];

    public static TheoryData<string> Assemblies =>
    [
        .. Directory.EnumerateDirectories(Repository.PathOf("src/Device/Monitors"), "NfClassB.*").Select(Path.GetFileName).Except([Policy]),
    ];

    [Theory]
    [MemberData(nameof(Assemblies))]
    public void Only_setting_up_and_throwing_allocate(string name)
    {
        ILookup<bool, MethodDefinition> setsUp = DeviceAssemblies.Read(name).MainModule.Types.Where(type => type.IsPublic)
            .SelectMany(type => type.Methods).Where(method => method.IsPublic)
            .ToLookup(method => SetUp.Any(prefix => method.Name.StartsWith(prefix, StringComparison.Ordinal)));
        Assert.Contains(setsUp[true], Allocates);
        Assert.DoesNotContain(setsUp[false], Allocates);
    }

    // The policy's public methods are not for a step, and some return what they have read.
    [Theory]
    [InlineData("PolicyModule", "Run", false)]
    [InlineData("FlashStorage", "Read", false)]
    [InlineData("FlashStorage", "Write", false)]
    [InlineData("FaultPolicy", "ReadHistory", true)]
    public void What_a_step_calls_of_the_policy_does_not_allocate(string type, string method, bool allocates) => Assert.Equal(
        allocates,
        Allocates(DeviceAssemblies.Read(Policy).MainModule.GetType("NfClassB.Monitors", type).Methods.Single(m => m.Name == method)));

    // A step that finds a fault may allocate to report it. One in a dip of the supply has found none, and reads the hold back.
    [Fact]
    public void Reading_a_hold_back_does_not_allocate() =>
        Assert.DoesNotContain(DeviceAssemblies.Read("NfClassB").MainModule.GetType("NfClassB.Supervision", "PortHold").Methods, method =>
            method.IsConstructor || Allocates(method));

    private static bool Allocates(MethodDefinition method) => method.Body.Instructions.Any(instruction => instruction switch
    {
        { OpCode.Code: Code.Newobj or Code.Newarr or Code.Box or Code.Ldstr } => !IsThrown(instruction),
        { Operand: MethodDefinition { HasBody: true } callee } => Allocates(callee),
        _ => false,
    });

    private static bool IsThrown(Instruction instruction) =>
        instruction.OpCode.Code == Code.Throw || (instruction.OpCode.Code is Code.Ldstr or Code.Newobj && IsThrown(instruction.Next));
}
