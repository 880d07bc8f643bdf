namespace NfClassB;

/// <summary>Why a module gave Failed or Error. One object is filled in again and again, so reporting allocates nothing.</summary>
public sealed class Fault
{
    /// <summary>Creates an empty record for a module.</summary>
    public Fault(ModuleId module)
    {
        Module = module;
        Status = TmStatus.NotTested;
    }

    /// <summary>The module that this record belongs to.</summary>
    public ModuleId Module { get; }

    /// <summary>Failed for a hardware fault, Error for a defensive check, NotTested while the record is empty.</summary>
    public TmStatus Status { get; private set; }

    /// <summary>The cause.</summary>
    public FaultReason Reason { get; private set; }

    /// <summary>Where: a flash section's start, a RAM word, a subset's start, or what the reason documents.</summary>
    public uint Address { get; private set; }

    /// <summary>The value that was right.</summary>
    public uint Expected { get; private set; }

    /// <summary>The value that was found.</summary>
    public uint Actual { get; private set; }

    /// <summary>The register's name, such as <c>r4</c>, when the reason is <see cref="FaultReason.CpuRegister"/>; else null.</summary>
    public string Register => Reason == FaultReason.CpuRegister ? FaultText.RegisterName(Address) : null;

    /// <summary>The name that the application has given the reason with <see cref="Named"/>, or null.</summary>
    public string Name => Names == null ? null : FaultNames.Find(Names, Reason);

    /// <summary>The declaration that <see cref="Named"/> was given, or null.</summary>
    internal string Names { get; set; }

    /// <summary>What a module threw, for <see cref="FaultReason.ModuleThrew"/>; or null.</summary>
    internal System.Exception Thrown { get; set; }

    /// <summary>Creates an empty record for a module of your own, whose reasons have names.</summary>
    /// <param name="names">
    /// The module and its reasons, such as <c>"user0 10000=DoorOpen 10001=NoWater"</c>, where <c>user0</c> is <see cref="ModuleId.User"/>.
    /// A name is a capital, and then letters and digits. Write it all as one constant, because the tool looks for it in flash.
    /// </param>
    /// <exception cref="System.ArgumentException">The text has another form.</exception>
    public static Fault Named(string names) => new(FaultNames.ModuleOf(names)) { Names = names };

    /// <summary>Records a hardware fault.</summary>
    /// <returns><see cref="TmStatus.Failed"/>.</returns>
    public TmStatus SetFailed(FaultReason reason, uint address = 0, uint expected = 0, uint actual = 0) =>
        Set(TmStatus.Failed, reason, address, expected, actual);

    /// <summary>Records a failed defensive check.</summary>
    /// <returns><see cref="TmStatus.Error"/>.</returns>
    public TmStatus SetError(FaultReason reason, uint address = 0, uint expected = 0, uint actual = 0) =>
        Set(TmStatus.Error, reason, address, expected, actual);

    /// <summary>One line of <c>key=value</c> pairs, which <c>nfclassb emulate</c> recognises in debug output.</summary>
    public override string ToString() => FaultText.Describe(this);

    internal static Fault Error(ModuleId module, FaultReason reason, uint address = 0, uint expected = 0, uint actual = 0)
    {
        var fault = new Fault(module);
        fault.SetError(reason, address, expected, actual);
        return fault;
    }

    /// <summary>Takes over what a kernel reported when it did not return its signature, and clears the report.</summary>
    internal TmStatus SetFromKernel(uint[] report, uint signature, uint result)
    {
        var reason = (FaultReason)report[0];
        report[0] = 0;
        if (reason == FaultReason.None)
        {
            return SetError(FaultReason.BadSignature, 0, signature, result);
        }

        if (reason == FaultReason.StateCorrupted)
        {
            return SetCorrupted(report[1]);
        }

        return reason < FaultReason.CpuRegister ? SetError(reason) : SetFailed(reason, report[1], report[2], report[3]);
    }

    /// <param name="site">The <see cref="Site"/> that found the damage.</param>
    internal TmStatus SetCorrupted(uint site) => SetError(FaultReason.StateCorrupted, site);

    internal TmStatus Set(TmStatus status, FaultReason reason, uint address, uint expected, uint actual)
    {
        Status = status;
        Reason = reason;
        Address = address;
        Expected = expected;
        Actual = actual;
        return status;
    }
}
