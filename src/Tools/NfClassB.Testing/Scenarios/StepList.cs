namespace NfClassB.Testing;

/// <summary>Reads a list of steps, with each round of a repeat written out.</summary>
internal static class StepList
{
    public static Step[] Parse(YamlField list, Scope scope) => list.IsEmpty ? [] : [.. list.Items.SelectMany(item => StepsOf(item, scope))];

    private static Step[] StepsOf(YamlField item, Scope scope)
    {
        (YamlField Key, YamlField? Value)[] pairs = item.IsMapping ? [.. item.Pairs] : [(item, null)];

        // A step may have a title, under the key "name".
        pairs = pairs.Length > 1 ? [.. pairs.Where(pair => !pair.Key.Word.Equals("name", StringComparison.OrdinalIgnoreCase))] : pairs;
        if (pairs.Length != 1)
        {
            throw (pairs.Length == 0 ? item : pairs[1].Key).Error(
                "a step has one name. Start each step with '- ', and indent its parameters further than its name.");
        }

        (YamlField key, YamlField? value) = pairs[0];
        WokwiForms.RefuseLacking(key, value);
        string name = key.OneOf(StepForms.Names, "a step");
        Parameters parameters = StepForms.ParametersOf(name, key, value, scope);
        return name == Repeat.Name && parameters.Find("every") is null
            ? Repeat.WrittenOut(parameters)
            : [StepForms.Parse(name, key, value, parameters)];
    }
}
