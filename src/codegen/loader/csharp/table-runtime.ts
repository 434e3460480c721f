// The C# source of the classes that a game sees in every loader: tables, their indexes, errors and the reload event.

export const TABLE_RUNTIME = String.raw`
/// <summary>The data does not fit the generated code.</summary>
public sealed class TableDataException : Exception
{
    public string Table { get; }

    /// <summary>The record's key, or its position such as "#3", counted from 1. It is null outside a record.</summary>
    public string Record { get; }

    /// <summary>A path such as "stats.bonus[2]". It is empty outside a field.</summary>
    public string Field { get; }

    internal TableDataException(string table, string record, string field, string problem)
        : base("Table \"" + table + "\"" + (record == null ? "" : ", record " + record) + (field == "" ? "" : ", field \"" + field + "\"") + ": " + problem)
    {
        Table = table;
        Record = record;
        Field = field;
    }
}

/// <summary>What a hot reload has changed in one table. A table without keys has positions, counted from 0.</summary>
public sealed class TableChange
{
    public string Table { get; internal set; }
    public IReadOnlyList<string> Added { get; internal set; }
    public IReadOnlyList<string> Changed { get; internal set; }
    public IReadOnlyList<string> Removed { get; internal set; }
}

public class Table<TRecord>
{
    internal readonly List<TRecord> records = new List<TRecord>();

    internal Table() { All = records.AsReadOnly(); }

    /// <summary>The records, in the file's order.</summary>
    public IReadOnlyList<TRecord> All { get; }

    public int Count { get { return records.Count; } }
}

public class KeyedTable<TKey, TRecord> : Table<TRecord>
{
    internal readonly Dictionary<TKey, TRecord> byKey = Values.NewDictionary<TKey, TRecord>();
    internal readonly List<TKey> keys = new List<TKey>();
    internal readonly Func<TKey, string> textOf;
    private readonly string name;
    private volatile Dictionary<string, TRecord> byText;

    internal KeyedTable(string name, Func<TKey, string> textOf)
    {
        this.name = name;
        this.textOf = textOf;
        Keys = keys.AsReadOnly();
    }

    /// <summary>The key of each record in All.</summary>
    public IReadOnlyList<TKey> Keys { get; }

    /// <summary>Throws a KeyNotFoundException if there is no such record.</summary>
    public TRecord Get(TKey key)
    {
        TRecord record;
        if (TryGet(key, out record)) return record;
        throw NoRecord(textOf(key));
    }

    internal Exception NoRecord(string key) { return new KeyNotFoundException("The table \"" + name + "\" has no record " + key + "."); }

    public bool TryGet(TKey key, out TRecord record)
    {
        record = default(TRecord);
        return key != null && byKey.TryGetValue(key, out record);
    }

    /// <summary>For links whose type is not the key's.</summary>
    internal Dictionary<string, TRecord> ByKeyText()
    {
        if (byText != null) return byText;
        var made = new Dictionary<string, TRecord>();
        for (int i = 0; i < keys.Count; i++) made[textOf(keys[i])] = records[i];
        return byText = made;
    }
}

/// <summary>It is built when it is first used.</summary>
internal sealed class TableIndex<TKey, TRecord> where TRecord : class
{
    private static readonly IReadOnlyList<TRecord> None = new List<TRecord>().AsReadOnly();
    private readonly List<TRecord> records;
    private readonly Action<TRecord, Action<TKey>> keysOf;
    private volatile Dictionary<TKey, IReadOnlyList<TRecord>> groups;

    public TableIndex(List<TRecord> records, Action<TRecord, Action<TKey>> keysOf)
    {
        this.records = records;
        this.keysOf = keysOf;
    }

    public IReadOnlyList<TRecord> All(TKey key)
    {
        IReadOnlyList<TRecord> found;
        return key != null && (groups ?? Build()).TryGetValue(key, out found) ? found : None;
    }

    public TRecord First(TKey key)
    {
        var found = All(key);
        return found.Count > 0 ? found[0] : null;
    }

    private Dictionary<TKey, IReadOnlyList<TRecord>> Build()
    {
        var lists = Values.NewDictionary<TKey, List<TRecord>>();
        var made = Values.NewDictionary<TKey, IReadOnlyList<TRecord>>();
        foreach (TRecord record in records)
            keysOf(record, key =>
            {
                List<TRecord> list;
                if (!lists.TryGetValue(key, out list)) made[key] = (lists[key] = list = new List<TRecord>()).AsReadOnly();
                if (list.Count == 0 || list[list.Count - 1] != record) list.Add(record);
            });
        return groups = made;
    }
}

internal static class Values
{
    /// <summary>A key of no fixed type is compared as text, so that the int 9 finds the long 9.</summary>
    private sealed class TextComparer : IEqualityComparer<object>
    {
        bool IEqualityComparer<object>.Equals(object a, object b) { return Text(a) == Text(b); }
        int IEqualityComparer<object>.GetHashCode(object value) { return Text(value).GetHashCode(); }
    }

    public static Dictionary<TKey, T> NewDictionary<TKey, T>()
    {
        return new Dictionary<TKey, T>(typeof(TKey) == typeof(object) ? (IEqualityComparer<TKey>)(object)new TextComparer() : null);
    }

    public static string Text(object value)
    {
        if (value is bool) return (bool)value ? "true" : "false";
        if (value is double || value is float) return ((IFormattable)value).ToString("R", CultureInfo.InvariantCulture);
        if (!(value is DateTime)) return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        return ((DateTime)value).ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture).Replace("T00:00:00", "");
    }

    /// <summary>The key of a compound index.</summary>
    public static string Join(params string[] parts)
    {
        var key = new StringBuilder();
        foreach (string part in parts) key.Append(part == null ? -1 : part.Length).Append(':').Append(part);
        return key.ToString();
    }

    public static T Find<TKey, T>(Dictionary<TKey, T> records, TKey key)
    {
        T record;
        records.TryGetValue(key, out record);
        return record;
    }

    public static IReadOnlyList<TResult> Each<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> convert)
    {
        var results = new List<TResult>();
        if (items != null) foreach (T item in items) results.Add(convert(item));
        return results.AsReadOnly();
    }

    public static IReadOnlyDictionary<TKey, TResult> EachValue<TKey, T, TResult>(IReadOnlyDictionary<TKey, T> map, Func<T, TResult> convert)
    {
        var results = new Dictionary<TKey, TResult>();
        if (map != null) foreach (var pair in map) results.Add(pair.Key, convert(pair.Value));
        return new ReadOnlyDictionary<TKey, TResult>(results);
    }
}`;
