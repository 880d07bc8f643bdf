using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace NfClassB.VirtualBoard;

/// <summary>
/// The whole state of one board at one moment. For each of the board's parts it holds the fields that can be assigned, and
/// the content of the arrays and lists. So a part keeps its state in those, and never inside another kind of object.
/// </summary>
public sealed class BoardSnapshot
{
    private static readonly ConcurrentDictionary<Type, FieldInfo[]> StateFields = new();

    private readonly Stm32F4 _board;
    private readonly uint[] _registers;
    private readonly byte[] _flash;
    private readonly List<Action> _restorers = [];

    internal BoardSnapshot(Stm32F4 board, IEnumerable<object> parts)
    {
        (_board, _registers, _flash) = (board, board.Core.Registers.Save(), board.Flash.Save());
        foreach (object part in parts)
        {
            _restorers.AddRange(StateFields.GetOrAdd(part.GetType(), FindStateFields).Select(field => Capture(part, field)));
        }
    }

    internal void RestoreTo(Stm32F4 board)
    {
        if (board != _board)
        {
            throw new ArgumentException("A snapshot fits only the board that it was taken from.", nameof(board));
        }

        board.Flash.Restore(_flash);
        _restorers.ForEach(restore => restore());
        board.Core.Registers.Load(_registers);
        board.Core.AfterRestore();
    }

    private static FieldInfo[] FindStateFields(Type type) =>
    [
        .. type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly).Where(IsState),
        .. type.BaseType is Type parent ? FindStateFields(parent) : [],
    ];

    private static bool IsState(FieldInfo field) =>
        !field.IsDefined(typeof(NotSavedAttribute))
        && !field.FieldType.IsSubclassOf(typeof(Delegate))
        && (!field.IsInitOnly || field.FieldType.IsAssignableTo(typeof(IList)) || field.FieldType.IsAssignableTo(typeof(ISavesItself)));

    private static Action Capture(object part, FieldInfo field)
    {
        object? value = field.GetValue(part);
        if (!field.IsInitOnly)
        {
            return () => field.SetValue(part, value);
        }

        if (value is ISavesItself saves)
        {
            return saves.Save();
        }

        if (value is Array array)
        {
            var content = (Array)array.Clone();
            return () => content.CopyTo(array, 0);
        }

        var list = (IList)value!;
        object[] items = [.. list.Cast<object>()];
        return () =>
        {
            list.Clear();
            Array.ForEach(items, item => list.Add(item));
        };
    }
}

/// <summary>A collection that a snapshot need not copy item by item.</summary>
internal interface ISavesItself
{
    /// <returns>An action that puts the content back. It may be called again and again.</returns>
    Action Save();
}

/// <summary>Marks a field that describes the emulator, and not the board, so that a snapshot leaves it alone.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class NotSavedAttribute : Attribute;
