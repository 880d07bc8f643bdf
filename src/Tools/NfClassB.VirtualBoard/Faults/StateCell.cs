using System.Runtime.InteropServices;

namespace NfClassB.VirtualBoard.Faults;

/// <summary>One field or array element of a <see cref="ManagedState"/>.</summary>
public sealed class StateCell(string path, Type type, Func<object?> read, Action<object?> write)
{
    private readonly Type _stored = type.IsEnum ? type.GetEnumUnderlyingType() : type;

    /// <summary>The field names and indices that lead here, in lower case, such as <c>scheduler.ram.job.7</c>.</summary>
    public string Path => path;

    /// <summary>Zero for a reference, which .NET cannot have pointing at nothing.</summary>
    public int Bits => _stored == typeof(bool) ? 1 : _stored.IsPrimitive ? 8 * Marshal.SizeOf(_stored) : 0;

    public object? Value
    {
        get => read();
        set => write(value);
    }

    public void Flip(int bit)
    {
        var box = Array.CreateInstance(_stored, 1);
        box.SetValue(Convert.ChangeType(Value, _stored, null), 0);
        Buffer.SetByte(box, bit / 8, (byte)(Buffer.GetByte(box, bit / 8) ^ (1 << (bit % 8))));
        Value = type.IsEnum ? Enum.ToObject(type, box.GetValue(0)!) : box.GetValue(0);
    }
}
