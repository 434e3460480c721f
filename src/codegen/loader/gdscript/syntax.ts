// How names, texts and comments are written in GDScript.
import type { Scalar } from '../../../model/json.js';
import { Scope, snakeCase } from '../names.js';

const KEYWORDS = `and as assert await break breakpoint class class_name const continue elif else enum extends false for func
  if in is match namespace not null or pass preload return self signal static super trait true var void when while yield
  bool float int`;

/** What every `RefCounted` has. */
const OBJECT_MEMBERS = `add_user_signal call call_deferred callv can_translate_messages cancel_free connect disconnect
  emit_signal free get get_class get_incoming_connections get_indexed get_instance_id get_meta get_meta_list
  get_method_argument_count get_method_list get_property_list get_reference_count get_script get_signal_connection_list
  get_signal_list get_translation_domain has_connections has_meta has_method has_signal has_user_signal init_ref
  is_blocking_signals is_class is_connected is_queued_for_deletion new notification notify_property_list_changed
  property_can_revert property_get_revert property_list_changed reference remove_meta remove_user_signal script
  script_changed set set_block_signals set_deferred set_indexed set_message_translation set_meta set_script
  set_translation_domain to_string tr tr_n unreference`;

/** The engine's constants and classes whose names are in capitals. */
const CAPITALS = `AABB INF IP JSON JSONRPC NAN OS PI RID TAU UPNP CONNECT_APPEND_SOURCE_OBJECT CONNECT_DEFERRED
  CONNECT_ONE_SHOT CONNECT_PERSIST CONNECT_REFERENCE_COUNTED NOTIFICATION_EXTENSION_RELOADED
  NOTIFICATION_POSTINITIALIZE NOTIFICATION_PREDELETE`;

const RESERVED = `${KEYWORDS} ${OBJECT_MEMBERS} ${CAPITALS}`.split(/\s+/);

export const memberScope = (taken: Iterable<string> = []): Scope => new Scope([...RESERVED, ...taken]);

export const constantCase = (name: string): string => snakeCase(name).toUpperCase().normalize('NFKC');

/** An identifier for each name, whatever their order. A name that needs no change has the first choice. */
export function claimAll(scope: Scope, names: readonly string[], convert = snakeCase): Map<string, string> {
  const isChanged = (name: string): number => Number(convert(name) !== name);
  const sorted = [...new Set(names)].toSorted((a, b) => isChanged(a) - isChanged(b) || (a < b ? -1 : 1));
  return new Map(sorted.map((name) => [name, scope.claim(convert(name))]));
}

/** Godot refuses some of these even in a string, such as those that change the direction of writing. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

export function literal(value: Scalar | null): string {
  if (typeof value !== 'string') return String(value);
  const escaped = value
    .replaceAll(/["\\]/g, '\\$&')
    .replaceAll(INVISIBLE, (found) => `\\U${found.codePointAt(0)!.toString(16).padStart(6, '0')}`);
  return `"${escaped}"`;
}

export const arrayOf = (items: readonly (string | number | boolean)[]): string => `[${items.join(', ')}]`;

export const literals = (values: readonly Scalar[]): string => arrayOf(values.map(literal));

/** Each text is one line of a documentation comment, in which BBCode and tags such as `@deprecated` stay text. */
export const comment = (...texts: (string | undefined)[]): string[] =>
  [...new Set(texts)].flatMap((text) => {
    const line = text?.replaceAll(INVISIBLE, ' ').replaceAll('[', '[lb]').trim();
    return line ? `## ${line.replace(/^@/, '[code]@[/code]')}` : [];
  });

export const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `\t${line}`);

/** The lines of a piece of GDScript that is indented by two spaces here. Godot's editor expects tabs. */
export const linesOf = (code: string): string[] =>
  code
    .trim()
    .split('\n')
    .map((line) => line.replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2)));
