using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Mono.Cecil;
using NfClassB.Images;

namespace NfClassB.Tests.Contracts;

/// <summary>The runtime trusts the binding's table blindly, so these tests derive it from the built interop assembly.</summary>
public class BindingTests
{
    private static readonly string Binding = File.ReadAllText(Repository.PathOf("native/nanoclr/NfClassB_Interop.cpp"));
    private readonly AssemblyDefinition _interop = DeviceAssemblies.Read("NfClassB.Interop");

    private MethodDefinition[] Methods => [.. _interop.MainModule.GetTypes().SelectMany(type => type.Methods)];

    [Fact]
    public void The_interop_assembly_holds_only_static_externs_of_one_class()
    {
        Assert.NotEmpty(Methods);
        Assert.All(Methods, method => Assert.True(method.IsStatic && method.IsInternalCall && method.DeclaringType.Name == "Native", method.FullName));
    }

    [Fact]
    public void The_method_table_follows_the_interop_assembly()
    {
        string table = Regex.Match(Binding, @"method_lookup\[\] = \{(.*?)\};", RegexOptions.Singleline).Groups[1].Value;
        string[] entries = table.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Methods.Length, entries.Length);
        Assert.All(Methods.Zip(entries), pair => Assert.Contains(EntryOf(pair.First), pair.Second, StringComparison.Ordinal));
    }

    [Fact]
    public void The_native_checksum_and_version_follow_the_interop_assembly()
    {
        string version = (string)_interop.CustomAttributes.Single(a => a.AttributeType.Name == "AssemblyNativeVersionAttribute").ConstructorArguments[0].Value;
        string expected = $"\"NfClassB.Interop\",0x{NativeChecksum():X8},method_lookup,{{{version.Replace('.', ',')}}}";
        Assert.True(Regex.Replace(Binding, @"\s", "").Contains(expected, StringComparison.Ordinal), $"The binding must end with {expected}");
    }

    [Fact]
    public void The_hosted_interop_assembly_has_the_same_methods() => Assert.Equal(
        Methods.Select(method => $"{method.ReturnType.Name} {method.Name}({string.Join(',', method.Parameters.Select(p => p.ParameterType.Name))})").Order(),
        Assembly.Load("NfClassB.Interop").GetType("NfClassB.Interop.Native").GetMethods(BindingFlags.Public | BindingFlags.Static)
            .Select(method => $"{method.ReturnType.Name} {method.Name}({string.Join(',', method.GetParameters().Select(p => p.ParameterType.Name))})").Order());

    [Fact]
    public void Numbers_that_both_sides_define_agree()
    {
        Dictionary<string, long> managed = DeviceAssemblies.Read("NfClassB").MainModule.Types
            .SelectMany(type => type.Fields.Where(field => field.HasConstant), (type, field) => (field, prefix: type.Name switch
            {
                "Abi" => field.Name == "Version" ? "NFCB_ABI" : "NFCB",
                "FaultReason" => "NFCB_REASON",
                "SchedulerOptions" => "NFCB_OPTION",
                _ => null,
            }))
            .Where(entry => entry.prefix != null)
            .ToDictionary(entry => entry.prefix + SnakeCase(entry.field.Name).ToUpperInvariant(), entry => Convert.ToInt64(entry.field.Constant, CultureInfo.InvariantCulture));

        MatchCollection defines = Regex.Matches(
            File.ReadAllText(Repository.PathOf("native/common/nfcb_abi.h")), @"#define (NFCB_(?:ABI|SIGNATURE|REASON|OPTION|QUERY|MAX|TURN|SWEEP)_\w+) (0x)?(\w+)");
        Assert.NotEmpty(defines);
        Assert.All(defines, define => Assert.Equal(Convert.ToInt64(define.Groups[3].Value, define.Groups[2].Success ? 16 : 10), managed[define.Groups[1].Value]));
    }

    /// <summary>The template that suits the method's parameters and result, for the kernel of its name.</summary>
    private static string EntryOf(MethodDefinition method)
    {
        string kernel = "nfcb" + SnakeCase(method.Name);
        return method.Parameters.FirstOrDefault(parameter => parameter.ParameterType.IsArray)?.Index switch
        {
            0 => $"WithJob<{kernel}>",
            1 => $"WithReport<{kernel}>",
            _ => $"{(method.ReturnType.Name == "Void" ? "NoResult" : "WithWords")}<{kernel}{string.Concat(method.Parameters.Select(p => $", {p.Index}"))}>",
        };
    }

    private static string SnakeCase(string name) => Regex.Replace(name, "[A-Z]", capital => "_" + capital.Value.ToLowerInvariant());

    private static string TypeCode(TypeReference type) => type.Name switch
    {
        "Void" => "VOID",
        "UInt32" => "U4",
        "UInt32[]" => "SZARRAY_U4",
        _ => throw new NotSupportedException($"The binding marshals uint and uint[], not {type.Name}."),
    };

    /// <summary>The CRC of each method's assembly, class and decorated name. Of the first method, only the name counts.</summary>
    private uint NativeChecksum() => RuntimeCrc.Of(Encoding.ASCII.GetBytes(string.Concat(Methods.Select((method, index) =>
    {
        string owner = index == 0 ? "" : _interop.Name.Name + method.DeclaringType.FullName.Replace('.', '_');
        return $"{owner}{method.Name}___STATIC__{string.Join("__", method.Parameters.Select(p => p.ParameterType).Prepend(method.ReturnType).Select(TypeCode))}";
    }))));
}
