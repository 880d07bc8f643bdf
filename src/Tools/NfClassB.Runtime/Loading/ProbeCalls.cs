using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NfClassB.Runtime;

/// <summary>Makes the supervisor's methods report to the <see cref="SupervisorProbe"/>.</summary>
internal static class ProbeCalls
{
    public static void Insert(MethodDefinition method)
    {
        ILProcessor il = method.Body.GetILProcessor();
        Instruction first = method.Body.Instructions[0];
        List<Instruction> returns = [.. method.Body.Instructions.Where(instruction => instruction.OpCode == OpCodes.Ret)];

        // The probe's last argument comes from this opcode. Any before it are on the stack already.
        void CallBefore(Instruction place, Delegate probe, OpCode argument)
        {
            CostMeter.Precede(il, place, il.Create(OpCodes.Call, method.Module.ImportReference(probe.Method)));
            CostMeter.Precede(il, place, il.Create(argument));
        }

        switch (method.DeclaringType.FullName, method.Name)
        {
            case ("NfClassB.Supervisor", nameof(Supervisor.Start)):
                CallBefore(first, SupervisorProbe.OnStarting, OpCodes.Ldarg_0);
                returns.ForEach(place => CallBefore(place, SupervisorProbe.OnStarted, OpCodes.Ldarg_0));
                break;
            case ("NfClassB.Supervisor", nameof(Supervisor.Step)):
                returns.ForEach(place => CallBefore(place, SupervisorProbe.OnStepped, OpCodes.Nop));
                break;
            case ("NfClassB.Supervision.AddedModule", "Threw"):
                CallBefore(first, SupervisorProbe.OnModuleThrew, OpCodes.Ldarg_1);
                break;
        }
    }
}
