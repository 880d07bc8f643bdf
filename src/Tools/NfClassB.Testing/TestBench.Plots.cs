using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

// The signals that a test adds to the trace.
public sealed partial class TestBench
{
    private const int MostPlots = 100;

    private readonly List<(string Name, string Unit)> _plots = [];
    private readonly Journal<Change> _plotted = Journals.OfChanges();

    internal IReadOnlyList<(string Name, string Unit)> Plots => _plots;

    /// <summary>The values of <see cref="Plots"/>, oldest first.</summary>
    internal IEnumerable<Change> Plotted => _plotted;

    /// <summary>
    /// Gives a signal of your own a value from now on, such as the temperature in a model of an oven. Both kinds of trace show it. The
    /// appliance sees nothing of it, and no time passes.
    /// </summary>
    /// <param name="name">The first call with a name adds the signal. A bench can have 100.</param>
    /// <param name="value">A finite number.</param>
    /// <param name="unit">Such as <c>°C</c>. It must be the same in each call for one name.</param>
    public void Plot(string name, double value, string unit = "")
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new InputException("A plotted signal needs a name.");
        }

        if (!double.IsFinite(value))
        {
            throw new InputException($"The signal '{Words.Printable(name)}' needs a finite value.");
        }

        _plotted.Add(new(IndexOfPlot(name, unit ?? ""), Now, value));
    }

    private int IndexOfPlot(string name, string unit)
    {
        if (_plots.IndexOf((name, unit)) is >= 0 and int index)
        {
            return index;
        }

        if (_plots.Find(plot => plot.Name == name).Unit is string first)
        {
            throw new InputException(Words.Printable($"The signal '{name}' has the unit '{first}', so it cannot be plotted in '{unit}'."));
        }

        if (_plots.Count == MostPlots)
        {
            throw new InputException($"The signal '{Words.Printable(name)}' cannot be plotted, because the bench has {MostPlots} already.");
        }

        _plots.Add((name, unit));
        return _plots.Count - 1;
    }
}
