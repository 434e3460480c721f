// The C# source of what reads a set of tables from their files, and compares two sets.

export const SET_RUNTIME = String.raw`
/// <summary>Where a table is, and how it is read.</summary>
internal sealed class TableSpec
{
    public string Name, File;
    public string[] Wrap, Fields, KeyPath;
    public Func<TableReading, object> Read;

    /// <summary>The same table in another file.</summary>
    public TableSpec In(string file)
    {
        var copy = (TableSpec)MemberwiseClone();
        copy.File = file;
        return copy;
    }
}

/// <summary>A file's text. The tables that share the file share the work of finding their places in it.</summary>
internal sealed class TableFile
{
    public string Text;
    public Dictionary<string, int> Members;
}

/// <summary>A hash of each record, so that hot reload can tell what has changed without keeping the files.</summary>
internal sealed class Fingerprints
{
    public readonly List<ulong> Hashes = new List<ulong>();
    public Func<int, string> KeyAt = position => Values.Text(position);

    /// <summary>The text is a value that has been read, so it is valid JSON.</summary>
    public void Add(string text, int start, int end) { Hashes.Add(HashOf(text, ref start, end)); }

    /// <summary>Indentation, line ends and the order of an object's members do not count.</summary>
    private static ulong HashOf(string text, ref int at, int end)
    {
        char first = NextSign(text, ref at);
        ulong hash = Mix(14695981039346656037, first);
        at++;
        if (first == '{' || first == '[')
        {
            while (NextSign(text, ref at) != (first == '{' ? '}' : ']'))
            {
                ulong part = HashOf(text, ref at, end);
                // A sum is the same in any order.
                hash = first == '{' ? unchecked(hash + Mix(Mix(0, part), HashOf(text, ref at, end))) : Mix(hash, part);
            }
            at++;
        }
        else if (first == '"')
        {
            for (char sign; (sign = text[at++]) != '"';) hash = Mix(hash, sign == '\\' ? text[at++] + 0x10000UL : sign);
        }
        else
        {
            for (char sign; at < end && (sign = text[at]) > ' ' && sign != ',' && sign != ']' && sign != '}'; at++) hash = Mix(hash, sign);
        }
        return hash;
    }

    /// <summary>Passes over white space and separators.</summary>
    private static char NextSign(string text, ref int at)
    {
        char sign;
        while ((sign = text[at]) <= ' ' || sign == ',' || sign == ':') at++;
        return sign;
    }

    /// <summary>The shift keeps the changes of two members from cancelling each other in a sum.</summary>
    private static ulong Mix(ulong hash, ulong value)
    {
        hash = unchecked((hash ^ value) * 0x9E3779B97F4A7C15);
        return hash ^ (hash >> 32);
    }

    /// <summary>It is null if nothing differs. If only the order does, its lists are empty.</summary>
    public TableChange ChangeTo(Fingerprints next, string table)
    {
        bool isSame = Hashes.Count == next.Hashes.Count;
        for (int i = 0; isSame && i < Hashes.Count; i++) isSame = Hashes[i] == next.Hashes[i] && KeyAt(i) == next.KeyAt(i);
        if (isSame) return null;
        var old = new Dictionary<string, ulong>();
        for (int i = 0; i < Hashes.Count; i++) old[KeyAt(i)] = Hashes[i];
        List<string> added = new List<string>(), changed = new List<string>();
        for (int i = 0; i < next.Hashes.Count; i++)
        {
            ulong hash;
            string key = next.KeyAt(i);
            if (!old.TryGetValue(key, out hash)) added.Add(key);
            else if (hash != next.Hashes[i]) changed.Add(key);
            old.Remove(key);
        }
        return new TableChange { Table = table, Added = added, Changed = changed, Removed = new List<string>(old.Keys) };
    }
}

/// <summary>Reads one table, and knows which record an error is in.</summary>
internal sealed class TableReading
{
    public readonly Fingerprints Prints = new Fingerprints();
    private TableSpec spec;
    private JsonReader reader;
    private string text;
    private int recordStart = -1, recordDepth, position;

    public object Read(TableSpec table, TableFile file, TableSet owner)
    {
        spec = table;
        text = file.Text;
        if (text == null) throw new TableDataException(spec.Name, null, "", "There is no text for the file \"" + spec.File + "\".");
        reader = new JsonReader(text);
        try
        {
            if (spec.Wrap.Length > 0) Unwrap(file);
            reader.Owner = owner;
            recordDepth = reader.Depth;
            object result = spec.Read(this);
            if (spec.Wrap.Length == 0) reader.End();
            return result;
        }
        catch (FormatException error)
        {
            throw new TableDataException(spec.Name, RecordName(), reader.PathFrom(recordDepth), error.Message);
        }
    }

    private void Unwrap(TableFile file)
    {
        if (file.Members == null)
        {
            var members = new Dictionary<string, int>();
            for (reader.BeginObject(); reader.NextMember(); reader.SkipValue()) members[reader.Name] = reader.Position;
            reader.End();
            file.Members = members;
        }
        if (!file.Members.ContainsKey(spec.Wrap[0])) throw reader.Missing(spec.Wrap[0]);
        reader = new JsonReader(text, file.Members[spec.Wrap[0]]);
        for (int i = 1; i < spec.Wrap.Length; i++) reader.Enter(spec.Wrap[i]);
    }

    private string RecordName()
    {
        if (recordStart < 0 || reader.Key != null) return reader.Key;
        string byPosition = "#" + Values.Text(position);
        if (spec.KeyPath.Length == 0) return byPosition;
        try
        {
            var record = new JsonReader(text, recordStart);
            foreach (string name in spec.KeyPath) record.Enter(name);
            return Values.Text(record.Any() ?? byPosition);
        }
        catch (FormatException) { return byPosition; }
    }

    public T Value<T>(Func<JsonReader, T> read)
    {
        int start = reader.Position;
        T value = read(reader);
        Prints.Add(text, start, reader.Position);
        return value;
    }

    private bool NextRecord(bool isObject)
    {
        recordStart = -1;
        reader.Key = null;
        if (position == 0)
        {
            if (isObject) reader.BeginObject();
            else reader.BeginList();
            recordDepth = reader.Depth;
        }
        if (!(isObject ? reader.NextMember() : reader.NextItem())) return false;
        if (isObject) reader.Key = reader.Name;
        recordStart = reader.Position;
        position++;
        return true;
    }

    public T OnlyItem<T>(Func<JsonReader, T> read)
    {
        var table = new Table<T>();
        List(table, read);
        if (table.Count != 1) throw new FormatException("Expected one record, but found " + Values.Text(table.Count) + ".");
        return table.records[0];
    }

    public object List<T>(Table<T> table, Func<JsonReader, T> read)
    {
        while (NextRecord(false)) table.records.Add(Value(read));
        return table;
    }

    public object Keyed<TKey, T>(KeyedTable<TKey, T> table, bool isObject, Func<JsonReader, T> read, Func<string, T, TKey> keyOf)
    {
        Prints.KeyAt = at => table.textOf(table.keys[at]);
        while (NextRecord(isObject))
        {
            T record = Value(read);
            TKey key = keyOf(reader.Key, record);
            JsonReader.Add(table.byKey, key, record);
            table.keys.Add(key);
            table.records.Add(record);
        }
        return table;
    }
}

/// <summary>The tables of one build. A record follows its links within the set that it came from.</summary>
internal sealed class TableSet
{
    private readonly TableSpec[] specs;
    private readonly object[] tables;
    private readonly Fingerprints[] prints;
    private readonly Dictionary<string, TableFile> files = new Dictionary<string, TableFile>();
    private Func<string, string> read;
    private Fingerprints[] firstBuild;

    public TableSet(TableSpec[] specs, Func<string, string> read)
    {
        if (read == null) throw new ArgumentNullException("read");
        this.specs = specs;
        this.read = read;
        tables = new object[specs.Length];
        prints = new Fingerprints[specs.Length];
    }

    public static async global::System.Threading.Tasks.Task<TableSet> LoadAsync(TableSpec[] specs, Func<string, global::System.Threading.Tasks.Task<string>> read)
    {
        var reads = new Dictionary<string, global::System.Threading.Tasks.Task<string>>();
        foreach (var spec in specs) if (!reads.ContainsKey(spec.File)) reads.Add(spec.File, read(spec.File));
        await global::System.Threading.Tasks.Task.WhenAll(reads.Values);
        return new TableSet(specs, file => reads[file].Result).LoadAll();
    }

    public static TableSet Of(TableSpec[] specs, FeedBuild build)
    {
        foreach (var spec in specs) build.Require(spec.Name, spec.Fields);
        return new TableSet(specs, build.Text).LoadAll();
    }

    public TableSet LoadAll()
    {
        for (int i = 0; i < specs.Length; i++) Get(i);
        // The function may hold the text of every file.
        read = null;
        return this;
    }

    public object Get(int table) { return Volatile.Read(ref tables[table]) ?? Load(table); }

    private object Load(int table)
    {
        lock (files)
        {
            if (prints[table] != null) return tables[table];
            TableSpec spec = specs[table];
            TableFile file;
            if (!files.TryGetValue(spec.File, out file)) file = new TableFile { Text = read(spec.File) };
            var reading = new TableReading();
            Volatile.Write(ref tables[table], reading.Read(spec, file, this));
            prints[table] = reading.Prints;
            files.Remove(spec.File);
            for (int i = 0; i < specs.Length; i++) if (prints[i] == null && specs[i].File == spec.File) files[spec.File] = file;
            return tables[table];
        }
    }

    /// <summary>
    /// Compares this set with one from the feed. The tables that a lazy set has not read yet are first taken from that
    /// build, because the files on disk go on changing.
    /// </summary>
    public IReadOnlyList<TableChange> ChangesTo(TableSet next, FeedBuild build)
    {
        var changes = new List<TableChange>();
        lock (files)
        {
            if (read != null && firstBuild == null)
            {
                firstBuild = next.prints;
                read = build.Text;
                files.Clear();
            }
            for (int i = 0; i < specs.Length; i++)
            {
                TableChange change = (prints[i] ?? firstBuild[i]).ChangeTo(next.prints[i], specs[i].Name);
                if (change != null) changes.Add(change);
            }
        }
        return changes.AsReadOnly();
    }
}`;
