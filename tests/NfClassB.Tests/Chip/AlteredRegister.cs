using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Tests.Chip;

/// <summary>Stands in front of a modelled register and changes how it behaves, until it is disposed.</summary>
internal sealed class AlteredRegister : Peripheral, IDisposable
{
    private bool _isUndone;

    /// <param name="read">Given what the model would return.</param>
    /// <param name="write">Given the value and the model's register. It returns what the model gets instead, or null for nothing.</param>
    public AlteredRegister(Stm32F4 chip, uint address, Func<uint, uint> read = null, Func<uint, Register, uint?> write = null)
        : base(chip, address, 4)
    {
        Register model = chip.Peripherals.Select(peripheral => peripheral.RegisterAt(address)).First(register => register is not null);
        Define(0, read: () => _isUndone || read is null ? model.BusRead() : read(model.BusRead()), write: value =>
        {
            if ((_isUndone || write is null ? value : write(value, model)) is uint passed)
            {
                model.BusWrite(passed, uint.MaxValue);
            }
        });
        chip.Bus.Attach(this);
    }

    public void Dispose() => _isUndone = true;
}
