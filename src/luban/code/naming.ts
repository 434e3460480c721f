// Luban's code styles and naming conventions.
import { type Diagnostic, error } from '../../model/diagnostic.js';
import { show } from '../../model/text.js';
import { listOf, m } from '../../words/message.js';
import type { Attributes } from '../model.js';
import type { CodeFormat, Convention, Naming } from './model.js';

const piecesOf = (name: string): string[] => name.split('_').filter(Boolean);
const upper = (text: string): string =>
  text.replaceAll(/\p{Ll}/gu, (letter) => (letter.toUpperCase().length === 1 ? letter.toUpperCase() : letter));
const raised = (piece: string): string => upper(piece.slice(0, 1)) + piece.slice(1);

/** Luban expects names to be written in snake case, so it never splits one at a capital letter. */
const CONVENTIONS: Record<Convention, (name: string) => string> = {
  none: (name) => name,
  snake: (name) => name,
  upper,
  pascal: (name) => piecesOf(name).map(raised).join(''),
  camel: (name) =>
    piecesOf(name)
      .map((piece, i) => (i === 0 ? piece : raised(piece)))
      .join(''),
};

export const styled = (convention: Convention, name: string): string => CONVENTIONS[convention](name);

const STYLES = new Map<string, [property: Convention, field: Convention]>([
  ['none', ['none', 'none']],
  ['csharp-default', ['pascal', 'camel']],
  ['java-default', ['camel', 'camel']],
  ['go-default', ['camel', 'pascal']],
  ['lua-default', ['camel', 'snake']],
  ['typescript-default', ['camel', 'camel']],
  ['cpp-default', ['pascal', 'camel']],
  ['python-default', ['snake', 'snake']],
  ['dart-default', ['camel', 'camel']],
]);

/** The naming that Luban's `-x` options ask for. An option for the code target wins over a general one. */
export function namingOf(options: Attributes, format: CodeFormat, diagnostics: Diagnostic[]): Naming {
  const choice = (keys: string[], allowed: string[]): string | undefined => {
    const option = keys.find((key) => options[key]);
    if (option === undefined) return undefined;
    if (allowed.includes(options[option]!)) return options[option];
    const message = m('lubanCSharp.unknownStyle', { option, value: show(options[option]) });
    diagnostics.push(
      error('invalid-config', message, m('lubanData.allowedHint', { names: listOf(allowed, allowed.length) })),
    );
    return undefined;
  };
  const [property, field] = STYLES.get(
    choice([`${format}.codeStyle`, 'codeStyle'], [...STYLES.keys()]) ?? 'csharp-default',
  )!;
  const convention = (kind: keyof Naming, ofStyle: Convention): Convention => {
    const keys = [`namingConvention.${format}.${kind}`, `namingConvention.${kind}`, kind];
    return (choice(keys, Object.keys(CONVENTIONS)) as Convention | undefined) ?? ofStyle;
  };
  return {
    property: convention('property', property),
    field: convention('field', field),
    enumItem: convention('enumItem', 'none'),
  };
}
