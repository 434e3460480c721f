// The generated code that reads numbers exactly.

export const NUMBERS = String.raw`
# Godot's JSON parser makes a float of every number, and is only exact up to 15 digits. So a longer number, or one with
# an exponent, is first replaced by an object that has its text. So is a text with a NUL, which a String cannot hold.
class _Numbers:
  const MARK: String = "\uFDD0xlsx2json"
  const WITH_NUL: String = "a text with a NUL character"
  const SKIP_TEXT: String = r'"(?:[^"\\]++|\\.)*+"(*SKIP)(*FAIL)'
  const LONG_NUMBER: String = r'-?(?=[\d.]{16}|[\d.]++[eE])\d++(?:\.\d++)?(?:[eE][+-]?\d++)?'
  const NUL_TEXT: String = r'"(?:[^"\\]++|\\(?!u0000).)*+\\u0000(?:[^"\\]++|\\.)*+"'
  const LIMB_BITS: int = 24
  const LIMB_MASK: int = (1 << LIMB_BITS) - 1

  static func protected(text: String) -> String:
    var marked: String = '{"' + MARK + '":"%s"}'
    if text.contains("u0000"):
      text = RegEx.create_from_string(NUL_TEXT + "|" + SKIP_TEXT).sub(text, marked % WITH_NUL, true)
    return RegEx.create_from_string(SKIP_TEXT + "|" + LONG_NUMBER).sub(text, marked % "$0", true)

  static func is_marked(json: Variant) -> bool:
    return json is Dictionary and json.get(MARK, WITH_NUL) != WITH_NUL

  # A number as an int if it is whole, and otherwise as a float. An integer that neither can hold stays marked.
  static func restored(json: Variant) -> Variant:
    if json is float:
      if json == floorf(json) and absf(json) < 9007199254740992.0:
        return int(json)
      return json
    if not is_marked(json):
      return json
    var text: String = json[MARK]
    if not text.is_valid_int():
      return restored(to_float(text))
    var digits: String = text.trim_prefix("-")
    if digits.length() < 19 or (digits.length() == 19 and digits <= "9223372036854775807"):
      return text.to_int()
    if text == "-9223372036854775808":
      return -9223372036854775807 - 1
    # A large float is written with at most 17 digits, and then zeros.
    return to_float(text) if digits.rstrip("0").length() <= 17 else json

  static func multiply(limbs: Array[int], factor: int, carry: int) -> void:
    for i: int in limbs.size():
      carry += limbs[i] * factor
      limbs[i] = carry & LIMB_MASK
      carry >>= LIMB_BITS
    while carry > 0:
      limbs.append(carry & LIMB_MASK)
      carry >>= LIMB_BITS

  # It returns whether there is a remainder.
  static func divide(limbs: Array[int], divisor: int) -> bool:
    var rest: int = 0
    for i: int in range(limbs.size() - 1, -1, -1):
      rest = (rest << LIMB_BITS) | limbs[i]
      limbs[i] = rest / divisor
      rest %= divisor
    return rest != 0

  # The float that is nearest to a decimal number. It is worked out in a long integer, whose lowest limb is first.
  static func to_float(text: String) -> float:
    var parts: PackedStringArray = text.trim_prefix("-").to_lower().split("e")
    var tens: int = clampi(parts[1].to_int(), -9999, 9999) if parts.size() > 1 else 0
    if parts[0].contains("."):
      tens -= parts[0].get_slice(".", 1).length()
    var limbs: Array[int] = []
    for digit: int in parts[0].replace(".", "").to_ascii_buffer():
      multiply(limbs, 10, digit - 48)
    for _step: int in tens:
      multiply(limbs, 10, 0)
    # These limbs below the point leave more than 54 bits after the division.
    var spare: int = 4 + maxi(-tens, 0) / 7
    for _step: int in spare:
      limbs.push_front(0)
    var has_rest: bool = false
    while tens < 0:
      has_rest = divide(limbs, 10 ** mini(-tens, 9)) or has_rest
      tens += 9
    return nearest(limbs, -spare * LIMB_BITS, has_rest) * (-1.0 if text.begins_with("-") else 1.0)

  # It keeps one bit more than a float has, and rounds a half to the even side.
  static func nearest(limbs: Array[int], lowest_power: int, has_rest: bool) -> float:
    var bits: int = 0
    var power: int = lowest_power + limbs.size() * LIMB_BITS
    for i: int in range(limbs.size() - 1, -1, -1):
      var left: int = LIMB_BITS
      while left > 0 and bits < 1 << 53 and power > -1075:
        left -= 1
        power -= 1
        bits = (bits << 1) | ((limbs[i] >> left) & 1)
      has_rest = has_rest or limbs[i] & ((1 << left) - 1) != 0
    var rounds_up: bool = bits & 1 != 0 and (has_rest or bits & 2 != 0)
    return ((bits >> 1) + int(rounds_up)) * pow(2.0, power + 1)
`;
