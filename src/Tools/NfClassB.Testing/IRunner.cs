using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Testing;

/// <summary>What makes the chip on a bench do something: a hosted appliance, or firmware.</summary>
internal interface IRunner
{
    SelfTestWatch Watch { get; }

    /// <summary>A supervisor has passed its start-up test, and has neither failed nor been stopped.</summary>
    bool IsSupervised { get; }

    /// <summary>Passes time until <paramref name="end"/>, or until a condition holds.</summary>
    /// <returns>Whether the condition ended the run.</returns>
    bool Run(TimeSpan end, Func<bool> until);

    IDisposable Inject(FaultSpec fault);

    /// <summary>Sends bytes to the application through one of the chip's UARTs.</summary>
    void Send(SerialLine line, byte[] bytes);

    /// <returns>An action that puts back whatever a snapshot of the chip leaves out.</returns>
    Action Save();

    /// <summary>Adds the failures that consist of something not having happened by the end of the run.</summary>
    void Finish();
}
