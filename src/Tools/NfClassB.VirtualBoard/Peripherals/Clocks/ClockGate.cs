namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>A peripheral's bit in RCC's enable and reset registers.</summary>
internal readonly record struct ClockGate(PeripheralBus Bus, int Bit);

/// <summary>Each value is the register's position in RCC's groups of reset and enable registers.</summary>
internal enum PeripheralBus
{
    Ahb1 = 0,
    Ahb2 = 1,
    Ahb3 = 2,
    Apb1 = 4,
    Apb2 = 5,
}
