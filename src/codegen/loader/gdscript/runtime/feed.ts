// The generated code that asks the daemon for changed files.

export const FEED = String.raw`
# A long poll that advances once in each frame, so it needs neither a node nor a thread.
class _Feed:
  # The files are all that the daemon has sent so far, as an answer only has those that changed.
  signal answered(files: Dictionary, fields: Dictionary)
  signal failed(reason: String)

  const RETRY_MSEC: int = 1000
  # The daemon answers within 20 seconds.
  const TIMEOUT_MSEC: int = 40000

  var host: String
  var port: int
  var path: String
  var version: String = ""
  var files: Dictionary = {}
  var last_failure: String = ""
  var client: HTTPClient
  var is_asked: bool = false
  var code: int = 0
  var length: int = -1
  var body: PackedByteArray = []
  # When to connect, or while there is a client, when to give up.
  var deadline: int = 0

  func _init(url: String, route: String) -> void:
    var scheme: String = "https://" if url.begins_with("https://") else "http://"
    var rest: String = url.trim_prefix(scheme).trim_suffix("/")
    var address: String = rest.get_slice("/", 0)
    var has_port: bool = address.rfind(":") > address.rfind("]")
    port = address.substr(address.rfind(":") + 1).to_int() if has_port else -1
    host = scheme + (address.left(address.rfind(":")) if has_port else address).lstrip("[").rstrip("]")
    path = rest.substr(address.length()) + route

  func start_over(after_msec: int) -> void:
    client.close()
    client = null
    deadline = Time.get_ticks_msec() + after_msec

  func open() -> void:
    client = HTTPClient.new()
    is_asked = false
    code = 0
    body = []
    deadline = Time.get_ticks_msec() + TIMEOUT_MSEC
    if client.connect_to_host(host, port) != OK:
      start_over(RETRY_MSEC)

  func poll() -> void:
    if Time.get_ticks_msec() >= deadline:
      if client == null:
        open()
      else:
        start_over(0)
    elif client != null:
      client.poll()
      advance()

  func advance() -> void:
    if code == 0 and client.has_response():
      code = client.get_response_code()
      length = client.get_response_body_length()
    while code != 204 and client.get_status() == HTTPClient.STATUS_BODY:
      var chunk: PackedByteArray = client.read_response_body_chunk()
      if chunk.is_empty():
        break
      body.append_array(chunk)
    var status: HTTPClient.Status = client.get_status()
    if code == 204:
      start_over(0)
    elif status == HTTPClient.STATUS_CONNECTED and not is_asked:
      is_asked = true
      var separator: String = "&" if path.contains("?") else "?"
      client.request(HTTPClient.METHOD_GET, path + (separator + "after=" + version.uri_encode() if version else ""), [])
    elif code != 0 and status in [HTTPClient.STATUS_CONNECTED, HTTPClient.STATUS_DISCONNECTED] and body.size() >= length:
      finish()
    elif status not in [HTTPClient.STATUS_RESOLVING, HTTPClient.STATUS_CONNECTING, HTTPClient.STATUS_REQUESTING, HTTPClient.STATUS_BODY]:
      start_over(RETRY_MSEC)

  # The signals are deferred, as a handler may disconnect, which frees this object.
  func finish() -> void:
    var json: JSON = JSON.new()
    var answer: Dictionary = {}
    if code == 200 and json.parse(body.get_string_from_utf8()) == OK and json.data is Dictionary:
      answer = json.data
    if answer.get("version") is String and answer.get("files") is Dictionary and answer.get("fields") is Dictionary:
      start_over(0)
      last_failure = ""
      version = answer.version
      files.merge(answer.files, true)
      emit_signal.call_deferred(&"answered", files, answer.fields)
      return
    start_over(RETRY_MSEC)
    var failure: String = "The answer to %s cannot be read (HTTP status %d)." % [path, code]
    if failure != last_failure:
      last_failure = failure
      emit_signal.call_deferred(&"failed", failure)
`;
