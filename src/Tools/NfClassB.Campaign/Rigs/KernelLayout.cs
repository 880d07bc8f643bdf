using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Campaign;

/// <summary>Where a build of the kernels keeps what, as native/hosted/image.ld lays it out.</summary>
internal sealed class KernelLayout(KernelImage image)
{
    // The deepest call with an exception's frame on top; a handler's own frames; and a job with a few ranges.
    private const uint ProcessStackUsed = 224, MainStackUsed = 96, ArgumentsUsed = 96;

    public AddressRange Code { get; } = image.ToMemoryImage().Segments.Single().Range;

    /// <summary>The stacks and all variables.</summary>
    public AddressRange Ram { get; } = new(image.Symbol("__main_stack_base__").Address, image.Symbol("__bss_end__").Address - 1);

    public AddressRange BackupBuffer => RangeOf("nfcb_backup_buffer");

    public AddressRange[] LiveStack => [Below("__process_stack_end__", ProcessStackUsed), Below("__main_stack_end__", MainStackUsed)];

    /// <summary>The variables, less the part of the argument buffer that stays unused.</summary>
    public AddressRange[] Data
    {
        get
        {
            AddressRange arguments = RangeOf("nfcb_host_arguments");
            AddressRange[] around = [new(image.Symbol("__bss_start__").Address, arguments.Start + ArgumentsUsed - 1), new(arguments.End + 1, Ram.End)];
            return [.. around.Where(range => range.Size > 0)];
        }
    }

    private AddressRange RangeOf(string symbol) => new(image.Symbol(symbol).Address, image.Symbol(symbol).Address + image.Symbol(symbol).Size - 1);

    private AddressRange Below(string symbol, uint size) => new(image.Symbol(symbol).Address - size, image.Symbol(symbol).Address - 1);
}
