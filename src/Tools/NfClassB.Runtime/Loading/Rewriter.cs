using System.Diagnostics;
using System.Runtime.CompilerServices;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using Locks = NfClassB.Runtime.Libraries.Threading.Monitor;

namespace NfClassB.Runtime;

/// <summary>An assembly, and its debug information if it has any.</summary>
internal sealed record Rewritten(byte[] Code, byte[]? Lines);

/// <summary>Turns an assembly for the device into one that .NET runs on simulated time.</summary>
internal static class Rewriter
{
    private const DebuggableAttribute.DebuggingModes Steppable = DebuggableAttribute.DebuggingModes.Default
        | DebuggableAttribute.DebuggingModes.IgnoreSymbolStoreSequencePoints | DebuggableAttribute.DebuggingModes.DisableOptimizations;

    /// <param name="isUsers">The user's code is checked, and keeps each of its frames and lines for a debugger and a stack trace.</param>
    public static Rewritten Rewrite(ModuleDefinition module, bool isUsers)
    {
        MethodDefinition[] methods = [.. module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody)];
        if (isUsers)
        {
            Refusals.CheckLanguage(module);
        }

        RedirectTypes(module);
        Array.ForEach(methods, RedirectCalls);
        if (isUsers)
        {
            Refusals.CheckProvided(module);
        }

        foreach (MethodDefinition method in methods)
        {
            method.Body.SimplifyMacros();
            if (method is { Name: "Finalize", IsVirtual: true, HasParameters: false })
            {
                // .NET would call it at a time and on a thread of its own.
                method.Body = new(method) { Instructions = { Instruction.Create(OpCodes.Ret) } };
                continue;
            }

            CostMeter.Insert(method);
            if (!isUsers)
            {
                ProbeCalls.Insert(method);
            }

            if (method.IsSynchronized)
            {
                LockExplicitly(method);
            }
        }

        Mark(module, isUsers);
        using MemoryStream code = new(), lines = new();
        WriterParameters withLines = new() { SymbolWriterProvider = new PortablePdbWriterProvider(), SymbolStream = lines };
        module.Write(code, module.HasSymbols ? withLines : new());
        return new(code.ToArray(), module.HasSymbols ? lines.ToArray() : null);
    }

    private static void RedirectTypes(ModuleDefinition module)
    {
        IMetadataScope runtime = module.ImportReference(typeof(StandIns)).Scope;
        foreach (TypeReference type in module.GetTypeReferences().Where(type => !type.IsNested).ToList())
        {
            bool isLibrarys = type.Scope.Name == DeviceAssemblies.CoreLibrary || StandIns.Assemblies.Contains(type.Scope.Name);
            if (isLibrarys && StandIns.Types.TryGetValue(type.FullName, out Type? standIn))
            {
                (type.Namespace, type.Scope) = (standIn.Namespace, runtime);
            }
        }
    }

    private static void RedirectCalls(MethodDefinition method)
    {
        foreach (Instruction call in method.Body.Instructions.Where(instruction => instruction.Operand is MethodReference))
        {
            var target = (MethodReference)call.Operand;
            if (call.Previous?.OpCode == OpCodes.Constrained)
            {
                // nanoCLR keeps no names of an enum's values, and prints the number.
                if (target.Name == nameof(ToString) && ((TypeReference)call.Previous.Operand).Resolve() is { IsEnum: true } type)
                {
                    call.Previous.Operand = method.Module.ImportReference(type.GetEnumUnderlyingType());
                }
            }
            else if (StandIns.Methods.TryGetValue(target.FullName, out var standIn) && !IsCallOfBase(call, target))
            {
                call.OpCode = call.OpCode == OpCodes.Callvirt ? OpCodes.Call : call.OpCode;
                call.Operand = method.Module.ImportReference(standIn);
            }
        }
    }

    private static bool IsCallOfBase(Instruction call, MethodReference target) =>
        target.Name == nameof(ToString) && call.OpCode != OpCodes.Callvirt;

    // .NET's own lock would stop the thread where the scheduler cannot see it.
    private static void LockExplicitly(MethodDefinition method)
    {
        (ModuleDefinition module, MethodBody body, ILProcessor il) = (method.Module, method.Body, method.Body.GetILProcessor());
        Instruction[] Call(Delegate monitor) =>
        [
            method.IsStatic ? il.Create(OpCodes.Ldstr, method.DeclaringType.FullName) : il.Create(OpCodes.Ldarg_0),
            il.Create(OpCodes.Call, module.ImportReference(monitor.Method)),
        ];

        VariableDefinition? result = method.ReturnType.MetadataType == MetadataType.Void ? null : new(method.ReturnType);
        Instruction[] release = [.. Call(Locks.Exit), il.Create(OpCodes.Endfinally)];
        Instruction[] leave = result is null ? [il.Create(OpCodes.Ret)] : [il.Create(OpCodes.Ldloc, result), il.Create(OpCodes.Ret)];
        foreach (Instruction exit in body.Instructions.Where(instruction => instruction.OpCode == OpCodes.Ret).ToList())
        {
            (exit.OpCode, exit.Operand) = (result is null ? OpCodes.Nop : OpCodes.Stloc, result);
            il.InsertAfter(exit, il.Create(OpCodes.Leave, leave[0]));
        }

        foreach (ExceptionHandler inner in body.ExceptionHandlers)
        {
            inner.HandlerEnd ??= release[0];
        }

        Instruction first = body.Instructions[0];
        Array.ForEach(Call(Locks.Enter), instruction => il.InsertBefore(first, instruction));
        Array.ForEach([.. release, .. leave], il.Append);
        body.ExceptionHandlers.Add(
            new(ExceptionHandlerType.Finally) { TryStart = first, TryEnd = release[0], HandlerStart = release[0], HandlerEnd = leave[0] });
        if (result is not null)
        {
            body.Variables.Add(result);
        }

        method.IsSynchronized = false;
    }

    private static void Mark(ModuleDefinition module, bool isUsers)
    {
        void Add<TAttribute, TArgument>(TArgument argument) =>
            module.Assembly.CustomAttributes.Add(new(module.ImportReference(typeof(TAttribute).GetConstructor([typeof(TArgument)])))
            {
                ConstructorArguments = { new(module.ImportReference(typeof(TArgument)), argument) },
            });

        // The stand-ins are internal, and so are a few members of .NET that are public in nanoFramework.
        Add<IgnoresAccessChecksToAttribute, string>(typeof(StandIns).Assembly.GetName().Name!);
        Add<IgnoresAccessChecksToAttribute, string>(typeof(object).Assembly.GetName().Name!);
        if (isUsers)
        {
            var marks = module.Assembly.CustomAttributes;
            marks.Remove(marks.FirstOrDefault(mark => mark.AttributeType.Name == nameof(DebuggableAttribute))!);
            Add<DebuggableAttribute, DebuggableAttribute.DebuggingModes>(Steppable);
        }
    }
}
