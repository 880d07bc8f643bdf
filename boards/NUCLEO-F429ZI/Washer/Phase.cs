namespace NfClassB.Washer;

/// <summary>The parts of a wash, in their order.</summary>
internal enum Phase
{
    Idle,
    Fill,
    Heat,
    Wash,
    Drain,
    Spin,
    Coast,
}
