// The C# source of a JSON reader. It knows nothing of tables, and goes into a `runtimeNamespace` with `JSON_NUMBERS`.

export const JSON_READER = String.raw`
/// <summary>Reads JSON value by value. It throws a FormatException at anything that was not expected.</summary>
internal sealed partial class JsonReader
{
    private const int DeepestNesting = 500;

    private struct Step
    {
        public string Name;
        public int Count;
    }

    private readonly string text;
    private int at;
    private Step[] steps;

    /// <summary>How many objects and lists are open.</summary>
    public int Depth;

    /// <summary>What the values that are read will belong to.</summary>
    public object Owner;

    /// <summary>The name of the member that holds the current record.</summary>
    public string Key;

    public JsonReader(string text, int start = 0)
    {
        this.text = text;
        at = start == 0 && text.Length > 0 && text[0] == '\uFEFF' ? 1 : start;
    }

    /// <summary>Where the next value starts.</summary>
    public int Position { get { Peek(); return at; } }

    /// <summary>The name of the member that NextMember has come to.</summary>
    public string Name { get { return steps[Depth - 1].Name; } }

    /// <summary>The path to the current value from some depth on, such as "stats.bonus[2]".</summary>
    public string PathFrom(int depth)
    {
        var path = new StringBuilder();
        for (int i = depth; i < Depth; i++)
        {
            if (steps[i].Name != null) path.Append(path.Length > 0 ? "." : "").Append(steps[i].Name);
            else if (steps[i].Count > 0) path.Append('[').Append(steps[i].Count - 1).Append(']');
        }
        return path.ToString();
    }

    public char Peek()
    {
        string source = text;
        for (int i = at; i < source.Length; i++)
        {
            char sign = source[i];
            if (sign > ' ' || (sign != ' ' && sign != '\n' && sign != '\r' && sign != '\t')) { at = i; return sign; }
        }
        at = source.Length;
        return '\0';
    }

    public FormatException Expected(string what)
    {
        int end = Position;
        while (end < text.Length && end < at + 40 && (end == at || ",}]\r\n".IndexOf(text[end]) < 0)) end++;
        return new FormatException("Expected " + what + ", but found " + (end == at ? "the end of the file" : text.Substring(at, end - at)) + ".");
    }

    /// <summary>An error about a member of the object that is next, or has just ended.</summary>
    public FormatException AtMember(string name, string problem)
    {
        Push();
        steps[Depth - 1].Name = name;
        return new FormatException(problem);
    }

    public FormatException Missing(string name) { return AtMember(name, "It is missing."); }

    private void Push()
    {
        if (Depth == DeepestNesting) throw new FormatException("The data is nested too deeply.");
        if (steps == null || Depth == steps.Length) Array.Resize(ref steps, Depth + 8);
        steps[Depth++] = new Step();
    }

    private void Take(char sign, string what)
    {
        if (Peek() != sign) throw Expected(what);
        at++;
    }

    /// <summary>Passes over this very text, if it is next.</summary>
    public bool Skip(string word)
    {
        if (Peek() != word[0] || string.CompareOrdinal(text, at, word, 0, word.Length) != 0) return false;
        at += word.Length;
        return true;
    }

    public void BeginObject() { Take('{', "an object"); Push(); }

    public void BeginList() { Take('[', "a list"); Push(); }

    public void End() { if (Position < text.Length) throw Expected("the end of the file"); }

    private bool Next(char closer)
    {
        if (Peek() == closer) { at++; Depth--; return false; }
        if (steps[Depth - 1].Count++ > 0) Take(',', "a comma");
        return true;
    }

    public bool NextItem() { return Next(']'); }

    public bool NextMember()
    {
        if (!Next('}')) return false;
        steps[Depth - 1].Name = String();
        Take(':', "a colon");
        return true;
    }

    /// <summary>Goes to the next member that has one of the names, and sets the field to that name's position.</summary>
    public bool NextField(string[] names, ref int field)
    {
        while (Next('}'))
        {
            // Members mostly come in the order of the names, so the next name is tried without making a string.
            bool isNext = field + 1 < names.Length && SkipQuoted(names[field + 1]);
            string name = steps[Depth - 1].Name = isNext ? names[field + 1] : String();
            Take(':', "a colon");
            int found = isNext ? field + 1 : Array.IndexOf(names, name);
            if (found >= 0) { field = found; return true; }
            SkipValue();
        }
        return false;
    }

    private bool SkipQuoted(string name)
    {
        if (Peek() != '"') return false;
        string source = text;
        int start = at + 1, end = start + name.Length;
        if (end >= source.Length || source[end] != '"') return false;
        for (int i = 0; i < name.Length; i++)
        {
            char sign = source[start + i];
            if (sign != name[i] || sign == '\\' || sign == '"') return false;
        }
        at = end + 1;
        return true;
    }

    /// <summary>Opens an object, and goes to the value of one member.</summary>
    public void Enter(string name)
    {
        for (BeginObject(); NextMember(); SkipValue()) if (Name == name) return;
        throw Missing(name);
    }

    /// <summary>The value of a member of the next object, which is still to be read afterwards.</summary>
    public object PeekMember(string name)
    {
        int start = at, depth = Depth;
        Enter(name);
        object value = Any();
        at = start;
        Depth = depth;
        return value;
    }

    /// <summary>Passes over an empty object or list, if it is next.</summary>
    public bool SkipEmpty(string opener, string closer)
    {
        int start = at;
        if (Skip(opener) && Skip(closer)) return true;
        at = start;
        return false;
    }

    public bool SkipAbsent() { return Skip("null") || Skip("\"\""); }

    public bool Boolean()
    {
        if (Skip("true")) return true;
        if (Skip("false")) return false;
        throw Expected("true or false");
    }

    public string String()
    {
        Take('"', "a text");
        string source = text;
        StringBuilder built = null;
        for (int start = at, i = at; i < source.Length; i++)
        {
            char sign = source[i];
            if (sign == '"')
            {
                at = i + 1;
                return built == null ? source.Substring(start, i - start) : built.Append(source, start, i - start).ToString();
            }
            if (sign != '\\' || i + 1 == source.Length) continue;
            built = (built ?? new StringBuilder()).Append(source, start, i - start);
            int code, simple = "\"\\/bfnrt".IndexOf(source[++i]);
            if (simple >= 0) code = "\"\\/\b\f\n\r\t"[simple];
            else if (source[i] == 'u' && i + 4 < source.Length && int.TryParse(source.Substring(i + 1, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out code)) i += 4;
            else throw new FormatException("A text has a backslash that starts no escape.");
            built.Append((char)code);
            start = i + 1;
        }
        throw new FormatException("The file ends inside a text.");
    }

    /// <summary>Null, a bool, long, ulong, double or string, or a read-only list or dictionary of those.</summary>
    public object Any()
    {
        switch (Peek())
        {
            case '"': return String();
            case '[': return List(reader => reader.Any());
            case '{': return Map(name => name, reader => reader.Any());
            case 't': case 'f': return Boolean();
            default: return Skip("null") ? null : AnyNumber();
        }
    }

    public void SkipValue()
    {
        char sign = Peek();
        if (sign == '{') for (BeginObject(); NextMember();) SkipValue();
        else if (sign == '[') for (BeginList(); NextItem();) SkipValue();
        else if (sign == '-' || IsDigit(sign)) ScanNumber();
        else Any();
    }

    public IReadOnlyList<T> List<T>(Func<JsonReader, T> item)
    {
        var items = new List<T>();
        for (BeginList(); NextItem();) items.Add(item(this));
        return items.AsReadOnly();
    }

    public IReadOnlyDictionary<TKey, T> Map<TKey, T>(Func<string, TKey> key, Func<JsonReader, T> value)
    {
        var map = new Dictionary<TKey, T>();
        for (BeginObject(); NextMember();) Add(map, key(Name), value(this));
        return new ReadOnlyDictionary<TKey, T>(map);
    }

    public IReadOnlyDictionary<TKey, T> Pairs<TKey, T>(Func<JsonReader, TKey> key, Func<JsonReader, T> value)
    {
        var map = new Dictionary<TKey, T>();
        for (BeginList(); NextItem();)
        {
            Take('[', "a key and a value");
            TKey name = key(this);
            Take(',', "a comma");
            Add(map, name, value(this));
            Take(']', "the end of a pair");
        }
        return new ReadOnlyDictionary<TKey, T>(map);
    }

    public static void Add<TKey, T>(Dictionary<TKey, T> map, TKey key, T value)
    {
        int count = map.Count;
        if (key != null) map[key] = value;
        if (map.Count == count) throw new FormatException("Its key is missing, or is used twice.");
    }
}`;
