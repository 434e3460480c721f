// The C# source of a client of the daemon's feed for loaders. It needs only the JSON reader, so any generated C# can use it.

export const FEED_CLIENT = String.raw`
/// <summary>All files of one build. It does not change, and may be kept.</summary>
internal sealed class FeedBuild
{
    private readonly Dictionary<string, object> files;
    private readonly IReadOnlyDictionary<string, object> fields;
    public readonly string Version;

    /// <summary>An answer has only the files that differ from the build before it.</summary>
    public FeedBuild(string answer, FeedBuild before)
    {
        var members = (IReadOnlyDictionary<string, object>)new JsonReader(answer).Any();
        Version = (string)members["version"];
        fields = (IReadOnlyDictionary<string, object>)members["fields"];
        files = before == null ? new Dictionary<string, object>() : new Dictionary<string, object>(before.files);
        foreach (var file in (IReadOnlyDictionary<string, object>)members["files"]) files[file.Key] = file.Value;
    }

    /// <summary>The file as the feed has sent it. A binary file has to be decoded by the caller.</summary>
    public string Text(string file)
    {
        object content;
        if (files.TryGetValue(file, out content)) return (string)content;
        throw new FormatException("The daemon has no file \"" + file + "\".");
    }

    /// <summary>Throws if the table, or one of the fields that the code was generated with, is gone.</summary>
    public void Require(string table, string[] names)
    {
        object found;
        if (!fields.TryGetValue(table, out found)) throw new FormatException("The table \"" + table + "\" no longer exists.");
        // The fields of a table are not known before its first good build.
        if (found == null) return;
        var present = new List<object>((IReadOnlyList<object>)found);
        foreach (string name in names)
            if (!present.Contains(name)) throw new FormatException("The table \"" + table + "\" no longer has the field \"" + name + "\".");
    }
}

/// <summary>Follows the daemon's builds on a background thread, and hands them over to the game's thread.</summary>
internal sealed class FeedClient : IDisposable
{
    public const string DefaultUrl = "http://127.0.0.1:4680";
    private const int RetryMilliseconds = 1000, TimeoutMilliseconds = 60000;

    private readonly string address;
    private readonly Func<FeedBuild, Action> prepare;
    private readonly Action<string> refuse;
    private readonly SynchronizationContext context = SynchronizationContext.Current;
    private readonly object gate = new object();
    private HttpWebRequest request;
    private Action pendingSwap;
    private string pendingRefusal;
    private volatile bool isDisposed;

    /// <summary>
    /// "prepare" runs on the background thread. It reads a build and returns the swap, or throws to refuse the build.
    /// The swap and "refuse" run on the current SynchronizationContext, or in Poll where there is none.
    /// </summary>
    public FeedClient(string url, string route, Func<FeedBuild, Action> prepare, Action<string> refuse)
    {
        Uri uri;
        address = (url ?? DefaultUrl).TrimEnd('/') + route;
        if (!Uri.TryCreate(address, UriKind.Absolute, out uri) || (uri.Scheme != "http" && uri.Scheme != "https"))
            throw new ArgumentException("The daemon's address must look like " + DefaultUrl + ", but is \"" + url + "\".", "url");
        this.prepare = prepare;
        this.refuse = refuse;
        // The base class posts to the thread pool, which is not the game's thread.
        if (context != null && context.GetType() == typeof(SynchronizationContext)) context = null;
        // Unity's editor would otherwise wait for the open request when it reloads scripts, and keep it after play mode.
        AppDomain.CurrentDomain.DomainUnload += OnUnload;
#if UNITY_2018_1_OR_NEWER
        global::UnityEngine.Application.quitting += Dispose;
#endif
        new Thread(Follow) { IsBackground = true, Name = "xlsx2json hot reload" }.Start();
    }

    public static void Log(string message)
    {
#if UNITY_2018_1_OR_NEWER
        global::UnityEngine.Debug.LogWarning(message);
#elif GODOT
        global::Godot.GD.PushWarning(message);
#else
        Console.Error.WriteLine(message);
#endif
    }

    private void OnUnload(object sender, EventArgs args) { Dispose(); }

    public void Dispose()
    {
        HttpWebRequest open;
        lock (gate)
        {
            if (isDisposed) return;
            isDisposed = true;
            open = request;
            Monitor.PulseAll(gate);
        }
        if (open != null) open.Abort();
        AppDomain.CurrentDomain.DomainUnload -= OnUnload;
#if UNITY_2018_1_OR_NEWER
        global::UnityEngine.Application.quitting -= Dispose;
#endif
    }

    /// <summary>Runs what is waiting for the game's thread.</summary>
    public void Poll()
    {
        Action swap;
        string refusal;
        lock (gate)
        {
            swap = pendingSwap;
            refusal = pendingRefusal;
            pendingSwap = null;
            pendingRefusal = null;
        }
        if (swap != null && !isDisposed) swap();
        if (refusal != null && !isDisposed) refuse(refusal);
    }

    /// <summary>Only the newest good build waits, so a paused game does not collect them.</summary>
    private void HandOver(Action swap, string refusal)
    {
        lock (gate)
        {
            if (isDisposed) return;
            pendingSwap = swap ?? pendingSwap;
            pendingRefusal = refusal;
        }
        if (context != null) context.Post(state => Poll(), null);
    }

    private void Follow()
    {
        FeedBuild build = null;
        string reported = null;
        while (!isDisposed)
        {
            string problem = null;
            try
            {
                string answer = Ask(build == null ? "" : (address.Contains("?") ? "&" : "?") + "after=" + Uri.EscapeDataString(build.Version));
                if (answer == null) continue;
                // A refused build is kept too, because the next answer has only what differs from it.
                build = new FeedBuild(answer, build);
                reported = null;
                Offer(build);
                continue;
            }
            catch (WebException error)
            {
                // Without a response there is no daemon, which is not worth a report.
                using (var response = error.Response as HttpWebResponse)
                    if (response != null) problem = address + " answered with the status " + (int)response.StatusCode + ".";
            }
            catch (IOException) { /* The daemon stopped in the middle of an answer. */ }
            catch (ThreadAbortException) { return; }
            catch (Exception error) { problem = "The answer from " + address + " cannot be read: " + error.Message; }
            if (problem != null && problem != reported) HandOver(null, reported = problem);
            lock (gate) if (!isDisposed) Monitor.Wait(gate, RetryMilliseconds);
        }
    }

    private void Offer(FeedBuild build)
    {
        Action swap = null;
        string refusal = null;
        try { swap = prepare(build); }
        catch (Exception error) { refusal = error.Message; }
        HandOver(swap, refusal);
    }

    /// <summary>Waits for an answer. It is null if nothing has changed for a while.</summary>
    private string Ask(string query)
    {
#if NET5_0_OR_GREATER
#pragma warning disable SYSLIB0014
#endif
        var next = (HttpWebRequest)WebRequest.Create(address + query);
        // A system proxy cannot reach the developer's machine, and looking for one can take seconds.
        next.Proxy = null;
        next.KeepAlive = next.AllowAutoRedirect = false;
        next.Timeout = next.ReadWriteTimeout = TimeoutMilliseconds;
        // Each loader keeps a request open, and the default is two for each host.
        next.ServicePoint.ConnectionLimit = 64;
        lock (gate)
        {
            if (isDisposed) return null;
            request = next;
        }
        using (var response = (HttpWebResponse)next.GetResponse())
        {
            if (response.StatusCode == HttpStatusCode.NoContent) return null;
            using (var reader = new StreamReader(response.GetResponseStream(), Encoding.UTF8)) return reader.ReadToEnd();
        }
    }
}`;
