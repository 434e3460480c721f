// The generated code that turns parsed JSON into typed values, as `Types.describe` tells it to.

export const READER = String.raw`
enum _Kind { ANY, NULL, NULLABLE, BOOLEAN, INTEGER, FLOAT, STRING, ENUM, RECORD, LIST, MAP, PAIRS, EITHER }
enum _Flag { OPTIONAL = 1, EMPTY_IS_ABSENT = 2, COLLECTION = 4, FROM_KEY = 8 }


class _Shape:
  var record_class: GDScript
  # Each field is its name in JSON, its property, its type and its flags.
  var fields: Array
  var discriminator: String
  # Each variant is a value of the discriminator, and the position of a shape.
  var variants: Array

  func _init(of_class: GDScript, with_fields: Array, told_by: String = "", with_variants: Array = []) -> void:
    record_class = of_class
    fields = with_fields
    discriminator = told_by
    variants = with_variants


# It stops at the first problem. The place is put together on the way out.
class _Reader:
  var source: _Source
  var key_text: String = ""
  var problem: String = ""
  var place: String = ""

  func _init(of_source: _Source) -> void:
    source = of_source

  static func is_object(json: Variant) -> bool:
    return json is Dictionary and not json.has(_Numbers.MARK)

  static func shown(json: Variant) -> String:
    if json is Array:
      return "an array"
    if json is Dictionary:
      return json.get(_Numbers.MARK, "an object")
    return JSON.stringify(_Numbers.restored(json))

  func expected(what: String, json: Variant) -> Variant:
    problem = "expected %s, but found %s" % [what, shown(json)]
    return null

  func failed_at(step: Variant) -> bool:
    if problem.is_empty():
      return false
    place = ("." + step if step is String else "[%s]" % step) + place
    return true

  func read_row(store: _Store, position: int, type: Array) -> Variant:
    key_text = "" if store.names.is_empty() else store.names[position]
    return read(store.rows[position], type)

  # The name of an object's member is text, whatever the type of the key.
  func read_key(text: String, type: Array) -> Variant:
    var key: Variant = read(text, type)
    if problem.is_empty():
      return key
    var json: JSON = JSON.new()
    if json.parse(_Numbers.protected(text) if text.length() > 15 or text.contains("e") else text) != OK:
      return null
    problem = ""
    return read(json.data, type)

  func read(json: Variant, type: Array) -> Variant:
    match type[0]:
      _Kind.INTEGER:
        var number: Variant = _Numbers.restored(json)
        return number if number is int else expected("an integer that fits in 64 bits with a sign", json)
      _Kind.STRING:
        return json if json is String else expected("a text", json)
      _Kind.FLOAT:
        var number: Variant = _Numbers.to_float(json[_Numbers.MARK]) if _Numbers.is_marked(json) else json
        return number if number is float else expected("a number", json)
      _Kind.BOOLEAN:
        return json if json is bool else expected("true or false", json)
      _Kind.NULLABLE:
        return null if json == null else read(json, type[1])
      _Kind.NULL:
        return null if json == null else expected("null", json)
      _Kind.ENUM:
        var member: Variant = read(json, type[1])
        return member if type[2].has(member) else expected("one of " + JSON.stringify(type[2]), json)
      _Kind.RECORD:
        return read_record(json, source.shapes[type[1]]) if is_object(json) else expected("an object", json)
      _Kind.LIST:
        return read_list(json, type[1], type[2]) if json is Array else expected("an array", json)
      _Kind.MAP:
        return read_map(json, type[1], type[2]) if is_object(json) else expected("an object", json)
      _Kind.PAIRS:
        return read_pairs(json, type[1], type[2]) if json is Array else expected("an array of pairs", json)
      _Kind.EITHER:
        return read_either(json, type[1])
    return read_any(json)

  func read_any(json: Variant) -> Variant:
    if json is Array:
      return read_list(json, [], [_Kind.ANY])
    if is_object(json):
      return read_map(json, [_Kind.STRING], [_Kind.ANY])
    var value: Variant = _Numbers.restored(json)
    return expected("a value that Godot can hold", json) if value is Dictionary else value

  func read_either(json: Variant, options: Array) -> Variant:
    for option: Array in options:
      var value: Variant = read(json, option)
      if problem.is_empty():
        return value
      problem = ""
      place = ""
    return expected("a value of one of the field's types", json)

  func read_list(json: Array, first_types: Array, item_type: Array) -> Variant:
    var items: Array = []
    for position: int in json.size():
      items.append(read(json[position], first_types[position] if position < first_types.size() else item_type))
      if failed_at(position):
        return null
    return items

  func read_map(json: Dictionary, key_type: Array, value_type: Array) -> Variant:
    var members: Dictionary = {}
    for text: String in json:
      var key: Variant = read_key(text, key_type)
      if problem.is_empty():
        members[key] = read(json[text], value_type)
      if failed_at(text):
        return null
    return members

  func read_pairs(json: Array, key_type: Array, value_type: Array) -> Variant:
    var members: Dictionary = {}
    for position: int in json.size():
      var item: Variant = json[position]
      var is_pair: bool = item is Array and item.size() == 2
      var pair: Variant = read_list(item, [key_type], value_type) if is_pair else expected("a key and a value", item)
      if failed_at(position):
        return null
      members[pair[0]] = pair[1]
    return members

  func variant_of(json: Dictionary, shape: _Shape) -> _Shape:
    var tag: Variant = _Numbers.restored(json.get(shape.discriminator))
    var tags: Array = []
    for variant: Array in shape.variants:
      if [variant[0]] == [tag]:
        return source.shapes[variant[1]]
      tags.append(variant[0])
    expected("one of " + JSON.stringify(tags), tag)
    failed_at(shape.discriminator)
    return null

  # An output can write an empty cell as null, "" or 0.
  static func is_absent(json: Variant, type: Array, flags: int) -> bool:
    if json is String:
      return json.is_empty() and flags & _Flag.EMPTY_IS_ABSENT != 0
    if json is float and json == 0.0:
      var present: Array = type[1] if type[0] == _Kind.NULLABLE else type
      return present[0] == _Kind.ENUM and not present[2].has(0)
    return json == null

  func read_record(json: Dictionary, declared: _Shape) -> Variant:
    var shape: _Shape = declared if declared.variants.is_empty() else variant_of(json, declared)
    if shape == null:
      return null
    var record: _Record = shape.record_class.new()
    record._source = source
    for field: Array in shape.fields:
      var flags: int = field[3]
      var value: Variant = json.get(field[0])
      if value == null and flags & _Flag.FROM_KEY:
        value = read_key(key_text, field[2])
      elif flags & _Flag.OPTIONAL and is_absent(value, field[2], flags):
        continue
      elif value == null and not json.has(field[0]):
        problem = "it is missing"
      else:
        value = read(value, field[2])
      if failed_at(field[0]):
        return null
      if flags & _Flag.COLLECTION:
        record.get(field[1]).assign(value)
      else:
        record.set(field[1], value)
    return record
`;
