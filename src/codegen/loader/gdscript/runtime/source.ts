// The generated code that reads a set of files, indexes its tables and follows links.

export const SOURCE = String.raw`
class _Record:
  var _source: _Source


class _Table:
  var _store: _Store
  var _rows: Array
  ## The number of records.
  var count: int:
    get:
      return _rows.size()

  func _first(index: int, values: Array) -> Variant:
    var positions: Array = _store.positions(index, values)
    return null if positions.is_empty() else _rows[positions[0]]

  func _every(index: int, values: Array) -> Array:
    var found: Array = []
    for position: int in _store.positions(index, values):
      found.append(_rows[position])
    return found


# Keeps the tables of one source alive. Only the entry type holds it.
class _Keeper:
  var tables: Dictionary = {}


# A table's JSON and indexes. It knows its records only by their instance ids.
class _Store:
  var rows: Array = []
  var names: Array = []
  var keys: Array = []
  var instances: PackedInt64Array = []
  # The positions of the records with each value. The last index is that of the keys.
  var indexes: Array[Dictionary] = []

  func positions(index: int, values: Array) -> Array:
    var id: String = ""
    for value: Variant in values:
      id += id_of(value)
    return indexes[index].get(id, [])

  # The number 7 and the text "7" are the same key, as they are in a JSON object.
  static func id_of(value: Variant) -> String:
    var plain: Variant = _Numbers.restored(value)
    var text: String = var_to_bytes(plain).hex_encode() if plain is float else str(plain)
    return str(text.length(), ":", text)

  # The values at a path. Each item of a list counts as one.
  static func values_at(json: Variant, path: Array) -> Array:
    if json is Array:
      var found: Array = []
      for item: Variant in json:
        found.append_array(values_at(item, path))
      return found
    if path.is_empty():
      return [json]
    return values_at(json.get(path[0]), path.slice(1)) if json is Dictionary else [null]

  func add_index(paths: Array, key_field: Array) -> void:
    var index: Dictionary = {}
    for position: int in rows.size():
      var ids: Array = [""]
      for path: Array in paths:
        var longer: Dictionary = {}
        for value: Variant in [keys[position]] if path == key_field else values_at(rows[position], path):
          for id: String in ids:
            longer[id + id_of(value)] = true
        ids = longer.keys()
      for id: String in ids:
        index.get_or_add(id, []).append(position)
    indexes.append(index)

  func change_since(old: _Store) -> TableChange:
    var change: TableChange = TableChange.new()
    for position: int in rows.size():
      var before: Array = old.positions(-1, [keys[position]])
      if before.is_empty():
        change.added.append(keys[position])
      elif [old.rows[before[0]]] != [rows[position]]:
        change.changed.append(keys[position])
    for key: Variant in old.keys:
      if positions(-1, [key]).is_empty():
        change.removed.append(key)
    return change


# One consistent set of files. Records hold their source, but it does not hold them, as Godot never frees a cycle.
# If a link leads to a record that has been freed, the record is read again.
class _Source:
  var folder: String
  var layouts: Array[Dictionary]
  var shapes: Array[_Shape]
  var keeper: WeakRef
  var texts: Dictionary = {}
  var parsed: Dictionary = {}
  var stores: Dictionary = {}
  var error: String = ""

  func _init(from: String, all_layouts: Array[Dictionary], all_shapes: Array[_Shape], held_by: _Keeper) -> void:
    folder = from
    layouts = all_layouts
    shapes = all_shapes
    keeper = weakref(held_by)

  func fail(layout: Dictionary, problem: String) -> bool:
    error = "Table " + layout.name + problem + "."
    return false

  func load_all() -> bool:
    for table: int in layouts.size():
      if not load_table(table):
        return false
    return true

  func parse_file(layout: Dictionary) -> bool:
    var path: String = folder.path_join(layout.file + ".json")
    if not texts.has(layout.file):
      var file: FileAccess = FileAccess.open(path, FileAccess.READ)
      if file == null:
        return fail(layout, ": cannot open %s (%s)" % [path, error_string(FileAccess.get_open_error())])
      texts[layout.file] = file.get_as_text()
    var json: JSON = JSON.new()
    if json.parse(_Numbers.protected(texts[layout.file])) != OK:
      return fail(layout, ": %s is not valid JSON (%s)" % [path, json.get_error_message()])
    parsed[layout.file] = json.data
    return true

  func find_rows(layout: Dictionary, store: _Store) -> bool:
    if not parsed.has(layout.file) and not parse_file(layout):
      return false
    var json: Variant = parsed[layout.file]
    for step: String in layout.wrap:
      if not (json is Dictionary and json.has(step)):
        return fail(layout, ": its file has no member " + step)
      json = json[step]
    if layout.container == "value":
      store.rows = [json]
    elif layout.container == "array" and json is Array:
      store.rows = json
    elif layout.container == "object" and _Reader.is_object(json):
      store.rows = json.values()
      store.names = json.keys()
    else:
      return fail(layout, ": expected an %s, but found %s" % [layout.container, _Reader.shown(json)])
    if layout.is_settings and store.rows.size() != 1:
      return fail(layout, ": expected one record, but found %d" % store.rows.size())
    return true

  func load_table(table: int) -> bool:
    if stores.has(table):
      return true
    var layout: Dictionary = layouts[table]
    var store: _Store = _Store.new()
    if not find_rows(layout, store):
      return false
    var reader: _Reader = _Reader.new(self)
    var records: Array = []
    var by_key: Dictionary = {}
    for position: int in store.rows.size():
      var key: Variant = position
      var label: String = "at position %d" % position
      if not store.names.is_empty():
        label = store.names[position]
        key = reader.read_key(label, layout.key)
      elif not layout.key.is_empty():
        var json: Variant = _Store.values_at(store.rows[position], layout.key_field).pop_front()
        label = label if json == null else _Reader.shown(json)
        key = reader.read(json, layout.key)
      var record: Variant = null
      if reader.problem.is_empty():
        record = reader.read_row(store, position, layout.record)
      elif not layout.key_field.is_empty():
        reader.place = "." + ".".join(layout.key_field)
      if reader.problem.is_empty() and by_key.has(_Store.id_of(key)):
        reader.problem = "another record has the same key"
      if not reader.problem.is_empty():
        var where: String = "" if layout.is_settings else ", record " + label
        if not reader.place.is_empty():
          where += ", field " + reader.place.trim_prefix(".")
        return fail(layout, where + ": " + reader.problem)
      by_key[_Store.id_of(key)] = [position]
      store.keys.append(key)
      store.instances.append(record.get_instance_id() if record is Object else 0)
      records.append(record)
    for paths: Array in layout.indexes:
      store.add_index(paths, layout.key_field)
    store.indexes.append(by_key)
    stores[table] = store
    keep(table, records)
    return true

  func keep(table: int, records: Array) -> void:
    var held_by: _Keeper = keeper.get_ref()
    if held_by == null:
      return
    var made: _Table = layouts[table].table_class.new()
    made._store = stores[table]
    made._rows = records
    if not layouts[table].is_settings:
      made.get(&"all").assign(records)
    held_by.tables[table] = made

  func record_at(table: int, position: int) -> Variant:
    var held_by: _Keeper = keeper.get_ref()
    if held_by != null:
      return held_by.tables[table]._rows[position]
    var store: _Store = stores[table]
    if is_instance_id_valid(store.instances[position]):
      return instance_from_id(store.instances[position])
    var record: Variant = _Reader.new(self).read_row(store, position, layouts[table].record)
    if record is Object:
      store.instances[position] = record.get_instance_id()
    return record

  # The record that a value refers to, or the same for each value in a list or a map.
  func follow(value: Variant, table: int, index: int, zero_is_nothing: bool) -> Variant:
    if value is Array:
      var items: Array = []
      for item: Variant in value:
        items.append(follow(item, table, index, zero_is_nothing))
      return items
    if value is Dictionary:
      var members: Dictionary = {}
      for key: Variant in value:
        members[key] = follow(value[key], table, index, zero_is_nothing)
      return members
    if value == null or str(value).is_empty() or (zero_is_nothing and _Store.id_of(value) == _Store.id_of(0)):
      return null
    if not load_table(table):
      push_error("xlsx2json: " + error)
      return null
    var positions: Array = stores[table].positions(index, [value])
    return null if positions.is_empty() else record_at(table, positions[0])

  # The daemon has null for a table whose fields it does not know yet.
  func has_fields(fields: Dictionary) -> bool:
    for layout: Dictionary in layouts:
      if not fields.has(layout.name):
        return fail(layout, " no longer exists")
      for field: String in layout.fields:
        if fields[layout.name] is Array and not fields[layout.name].has(field):
          return fail(layout, " no longer has the field " + field)
    return true

  func changes_since(old: _Source) -> Dictionary:
    var changes: Dictionary = {}
    for table: int in layouts.size():
      var layout: Dictionary = layouts[table]
      if texts[layout.file] == old.texts[layout.file]:
        continue
      var store: _Store = stores[table]
      if not old.load_table(table):
        changes[layout.name] = TableChange.new()
        changes[layout.name].added = store.keys.duplicate()
      elif store.rows != old.stores[table].rows or store.keys != old.stores[table].keys:
        changes[layout.name] = store.change_since(old.stores[table])
    return changes
`;
