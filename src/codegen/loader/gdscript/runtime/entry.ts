// The members of the entry type besides the tables.
import type { LoaderModel } from '../../model.js';
import { literal, literals } from '../syntax.js';

/** No table can have one of these names. */
export const ENTRY_MEMBERS = [
  'load_from',
  'load_async',
  'lazy',
  'connect_to_daemon',
  'disconnect_from_daemon',
  'reloaded',
  'reload_refused',
];

const languageMembers = (languages: LoaderModel['languages']): string => `
## The languages that can be loaded. The source language is first.
const ALL_LANGUAGES: Array[String] = ${literals(languages.map(({ code }) => code))}
const _FILES: Dictionary = {
${languages.map(({ code, files }) => `  ${literal(code)}: ${literals(files.map(({ file }) => file))},`).join('\n')}
}

## The language that these tables were loaded in, and are reloaded in.
var loaded_language: String
`;

const CHOOSE_LANGUAGE = `
  _tables.loaded_language = language if language else _language_of(folder)
  if not _FILES.has(_tables.loaded_language):
    return _fail('There is no language "%s". The languages are %s.' % [language, ", ".join(ALL_LANGUAGES)])
  var _own: Array[Dictionary] = _layouts()
  for _position: int in _own.size():
    _own[_position].file = _FILES[_tables.loaded_language][_position]`;

/** A language's own folder says which language it is, so `load_from("res://data/zh")` is also reloaded in Chinese. */
function languageOfFolder(languages: LoaderModel['languages']): string {
  const folders = languages.map(
    ({ files: [first] }) => first?.path.split(/[\\/]/).slice(0, -first.file.split('/').length) ?? [],
  );
  const depth = folders[0]!.findLastIndex((name, at) => folders.some((other) => other[at] !== name));
  const search = `
  var _names: PackedStringArray = folder.replace("\\\\", "/").split("/")
  _names.reverse()
  for _name: String in _names:
    var _position: int = ${literals(folders.map((names) => names[depth] ?? ''))}.find(_name)
    if _position >= 0:
      return ALL_LANGUAGES[_position]`;
  return `

static func _language_of(${depth < 0 ? '_' : ''}folder: String) -> String:${depth < 0 ? '' : search}
  return ALL_LANGUAGES[0]
`;
}

export function entryCode(className: string, { languages }: LoaderModel): string {
  const ifAny = (text: string, otherwise = ''): string => (languages.length > 0 ? text : otherwise);
  const [parameters, values] = [`folder: String${ifAny(', language: String = ""')}`, `folder${ifAny(', language')}`];
  const lazy = `lazy(${values})${ifAny('\n  if _tables == null:\n    return null')}`;
  return `
## The tables have new data. The argument has a TableChange for each table that differs, by the table's name.
signal reloaded(changes: Dictionary)
## The daemon has data that this code cannot read, so the old data stays.
signal reload_refused(reason: String)
${ifAny(languageMembers(languages))}
var _source: _Source
var _keeper: _Keeper
var _feed: _Feed


## Loads all tables from the folder that the outputs share. If that fails, it pushes an error and returns null.
static func load_from(${parameters}) -> ${className}:
  var _tables: ${className} = ${lazy}
  return _tables if _tables._source.load_all() else _fail(_tables._source.error)


## Like load_from, but on a worker thread. Call it with await.
static func load_async(${parameters}) -> ${className}:
  var _tables: ${className} = ${lazy}
  var _loading: _Source = _tables._source
  var _task: int = WorkerThreadPool.add_task(_loading.load_all)
  while not WorkerThreadPool.is_task_completed(_task):
    await (Engine.get_main_loop() as SceneTree).process_frame
  WorkerThreadPool.wait_for_task_completion(_task)
  return _tables if _loading.error.is_empty() else _fail(_loading.error)


## Loads each table when it is first used. A table that cannot be loaded pushes an error and is null.
static func lazy(${parameters}) -> ${className}:
  var _tables: ${className} = new()${ifAny(CHOOSE_LANGUAGE)}
  _tables._keeper = _Keeper.new()
  _tables._source = _Source.new(folder, ${ifAny('_own', '_layouts()')}, _shapes(), _tables._keeper)
  return _tables
${languages.length > 0 ? languageOfFolder(languages) : ''}

## Takes each good save from "xlsx2json --serve", for as long as these tables exist.
func connect_to_daemon(url: String = "http://127.0.0.1:4680") -> void:
  disconnect_from_daemon()
  _feed = _Feed.new(url, _ROUTE${ifAny(' + "?lang=" + loaded_language.uri_encode()')})
  _feed.answered.connect(_reload)
  _feed.failed.connect(_refuse)
  (Engine.get_main_loop() as SceneTree).process_frame.connect(_feed.poll)


func disconnect_from_daemon() -> void:
  if _feed != null:
    (Engine.get_main_loop() as SceneTree).process_frame.disconnect(_feed.poll)
    _feed = null


static func _fail(reason: String) -> Variant:
  push_error("xlsx2json: " + reason)
  return null


func _table(position: int) -> _Table:
  if not _keeper.tables.has(position) and not _source.load_table(position):
    return _fail(_source.error)
  return _keeper.tables[position]


func _settings(position: int) -> Variant:
  var _found: _Table = _table(position)
  return null if _found == null else _found._rows[0]


func _reload(files: Dictionary, fields: Dictionary) -> void:
  var _next_keeper: _Keeper = _Keeper.new()
  var _next: _Source = _Source.new(_source.folder, _source.layouts, _shapes(), _next_keeper)
  _next.texts = _source.texts.merged(files, true)
  if not _next.has_fields(fields) or not _next.load_all():
    _refuse(_next.error)
    return
  # The game has not seen the files that it has not read yet, so they are no change.
  _source.texts.merge(_next.texts)
  var _changes: Dictionary = _next.changes_since(_source)
  if not _changes.is_empty():
    _source = _next
    _keeper = _next_keeper
    reloaded.emit(_changes)


func _refuse(reason: String) -> void:
  if reload_refused.get_connections().is_empty():
    push_warning("xlsx2json: The old data stays. " + reason)
  reload_refused.emit(reason)


## The keys that a reload has changed. In a table without keys they are positions.
class TableChange:
  var added: Array = []
  var changed: Array = []
  var removed: Array = []
`;
}
