using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NfClassB.Runtime;

/// <summary>Makes a method pay, at the start of each straight run of its code, what nanoCLR would spend on interpreting that.</summary>
internal static class CostMeter
{
    /// <summary>ARM instructions, as measured on nanoCLR.</summary>
    public const int PerOpcode = 40, PerCall = 350;

    public static void Insert(MethodDefinition method)
    {
        MethodBody body = method.Body;
        ILProcessor il = body.GetILProcessor();
        Instruction Call(Delegate target) => il.Create(OpCodes.Call, method.Module.ImportReference(target.Method));

        // A catch or finally block must not run on after a reset, and a kernel must see the time that has passed.
        HashSet<Instruction> handlers = [.. body.ExceptionHandlers.Select(handler => handler.HandlerStart)];
        HashSet<Instruction> starts = [body.Instructions[0], .. handlers, .. body.Instructions.SelectMany(Successors)];
        int cost = 0;
        foreach (Instruction instruction in body.Instructions.Reverse().ToList())
        {
            cost += CostOf(instruction);
            if (handlers.Contains(instruction) || CallsKernel(instruction))
            {
                Precede(il, instruction, Call(Boot.Settle));
            }

            if (starts.Contains(instruction))
            {
                Precede(il, instruction, Call(Boot.Spend));
                Precede(il, instruction, il.Create(OpCodes.Ldc_I4, cost));
                cost = 0;
            }
        }
    }

    /// <summary>The two change places, so that branches, handlers and lines that named the old instruction now name the new one.</summary>
    public static void Precede(ILProcessor il, Instruction old, Instruction added)
    {
        (old.OpCode, added.OpCode) = (added.OpCode, old.OpCode);
        (old.Operand, added.Operand) = (added.Operand, old.Operand);
        il.InsertAfter(old, added);
    }

    private static IEnumerable<Instruction> Successors(Instruction branch) => branch.Operand switch
    {
        Instruction target => [target, branch.Next],
        Instruction[] targets => [.. targets, branch.Next],
        _ => [],
    };

    // The kernels' host adds the cost of an interop call itself.
    private static int CostOf(Instruction instruction) =>
        instruction.OpCode == OpCodes.Nop ? 0
        : instruction.OpCode.FlowControl == FlowControl.Call && !CallsKernel(instruction) ? PerOpcode + PerCall
        : PerOpcode;

    private static bool CallsKernel(Instruction instruction) =>
        instruction.Operand is MethodReference { DeclaringType.Scope.Name: DeviceAssemblies.Interop };
}
