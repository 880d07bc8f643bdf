using NfClassB.Images;
using NfClassB.Runtime.Libraries.Core;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Runtime.Libraries.DeviceI2c;

/// <summary>A master on I2C1 or I2C2 (RM0090 section 27.3.3). No other thread runs during a transfer.</summary>
internal class I2cDevice : IDisposable
{
    private const uint Cr1 = 0x00, Cr2 = 0x04, Dr = 0x10, Sr1 = 0x14, Sr2 = 0x18, Ccr = 0x1C;
    private const uint PE = 1, START = 1 << 8, STOP = 1 << 9, ACK = 1 << 10, FastMode = 1 << 15;
    private const uint SB = 1, ADDR = 2, BTF = 4, RXNE = 1 << 6, AF = 1 << 10, BUSY = 2, Function = 4;

    private static readonly TimeSpan LongestByte = TimeSpan.FromMilliseconds(25);

    private readonly Boot _boot = Boot.Enter();
    private readonly I2c _bus;
    private bool _isDisposed;

    public I2cDevice(I2cConnectionSettings settings)
    {
        string[] pins = settings.BusId switch
        {
            1 => ["PB8", "PB9"],
            2 => ["PF0", "PF1"],
            _ => throw new ArgumentException("The firmware has the I2C buses 1 and 2."),
        };
        (ConnectionSettings, _bus) = (settings, Chip.I2c(settings.BusId));
        Array.ForEach(pins, pin => Chip.SetUpPin(BoardFile.ParsePin(pin)!.Value, PortMode.Alternate, Pull.None, openDrain: true, Function));
    }

    public I2cConnectionSettings ConnectionSettings { get; }

    private Stm32F4 Chip => _boot.Chip;

    public static I2cDevice Create(I2cConnectionSettings settings) => new(settings);

    public byte ReadByte()
    {
        byte[] one = [0];
        Read(one);
        return one[0];
    }

    public I2cTransferResult Read(SpanByte buffer) => WriteRead(default, buffer);

    public I2cTransferResult WriteByte(byte value) => Write(new[] { value });

    public I2cTransferResult Write(SpanByte buffer) => WriteRead(buffer, default);

    public I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (Math.Max(writeBuffer.Length, readBuffer.Length) > byte.MaxValue)
        {
            throw new NotSupportedException("The firmware counts an I2C transfer in one byte, and would cut one of over 255 bytes short.");
        }

        Boot.Settle();
        SetUp();
        bool sends = !writeBuffer.IsEmpty || readBuffer.IsEmpty;
        bool isDone = (!sends || Send(writeBuffer.Bytes)) && (readBuffer.IsEmpty || Receive(readBuffer.Bytes));
        I2cTransferStatus status = isDone ? I2cTransferStatus.FullTransfer
            : _bus.Shows(Sr1, AF) ? I2cTransferStatus.SlaveAddressNotAcknowledged
            : I2cTransferStatus.ClockStretchTimeout;
        Chip.Modify(_bus.BaseAddress + Cr1, 0, STOP);
        _boot.Interpreter.Spin(() => !_bus.Shows(Sr2, BUSY), LongestByte);
        return new(status, isDone ? writeBuffer.Length + readBuffer.Length : 0);
    }

    public void Dispose() => _isDisposed = true;

    private void SetUp()
    {
        uint hz = Chip.NominalHz(Chip.Rcc.Pclk1);
        Chip.EnableClock(_bus.Gate!.Value);
        Write(Cr1, 0);
        Write(Cr2, hz / 1_000_000);
        Write(Ccr, ConnectionSettings.BusSpeed == I2cBusSpeed.StandardMode ? hz / (2 * 100_000) : FastMode | (hz / (3 * 400_000)));
        Write(Cr1, PE);
    }

    private bool Send(ReadOnlySpan<byte> bytes)
    {
        bool goesOn = Address(read: false, acknowledge: false);
        for (int i = 0; goesOn && i < bytes.Length; i++)
        {
            Write(Dr, bytes[i]);
            goesOn = Await(BTF);
        }

        return goesOn;
    }

    private bool Receive(Span<byte> bytes)
    {
        bool goesOn = Address(read: true, acknowledge: bytes.Length > 1);
        for (int i = 0; goesOn && i < bytes.Length; i++)
        {
            // The last byte is not acknowledged, which tells the device to stop.
            Chip.Modify(_bus.BaseAddress + Cr1, i == bytes.Length - 1 ? ACK : 0, 0);
            goesOn = Await(RXNE);
            bytes[i] = (byte)Chip.Read32(_bus.BaseAddress + Dr);
        }

        return goesOn;
    }

    private bool Address(bool read, bool acknowledge)
    {
        Write(Cr1, PE | START | (acknowledge ? ACK : 0));
        if (!Await(SB))
        {
            return false;
        }

        Write(Dr, ((uint)ConnectionSettings.DeviceAddress << 1) | (read ? 1u : 0));
        bool answered = Await(ADDR);

        // These two reads clear ADDR.
        Chip.Read32(_bus.BaseAddress + Sr1);
        Chip.Read32(_bus.BaseAddress + Sr2);
        return answered;
    }

    private bool Await(uint flag) => _boot.Interpreter.Spin(() => _bus.Shows(Sr1, flag | AF), LongestByte) && !_bus.Shows(Sr1, AF);

    private void Write(uint offset, uint value) => Chip.Write32(_bus.BaseAddress + offset, value);
}
