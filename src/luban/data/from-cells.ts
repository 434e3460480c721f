import { InputError } from '../../model/diagnostic.js';
import { type Json, type JsonObject, setOwn } from '../../model/json.js';
import type { Step } from '../../model/key-path.js';
import { show } from '../../model/text.js';
import { splitAtAny } from '../../schema/cell-text.js';
import { type Bean, shortName, type Type, typeTag, type Types } from '../model.js';
import { m } from '../../words/message.js';
import { checkNew, type Scalars, textOf, type Token } from './scalars.js';

export interface CellToken extends Token {
  line: number;
  column: number;
}

/** Where a reader is: in the record, and in the sheet. */
export interface Cursor {
  path: Step[];
  /** Records that the value at `path` comes from a cell. */
  visit(line: number, column: number): void;
  /** Reports a value that is left over after all fields have been read. */
  reportExtra(token: CellToken): void;
}

export function splitTokens(tokens: readonly CellToken[], separators: string | undefined): CellToken[] {
  if (!separators?.trim()) return [...tokens];
  return tokens.flatMap((token) =>
    typeof token.value === 'string'
      ? splitAtAny(token.value, separators).flatMap((value) => (value === '' ? [] : { ...token, value }))
      : token,
  );
}

/** Reads values from a run of cells without names, each type taking as many as it needs. */
export class StreamReader {
  constructor(
    private readonly types: Types,
    private readonly scalars: Scalars,
    private readonly cursor: Cursor,
  ) {}

  /** `read` takes the tokens, last first, off the end of its list. */
  over<T>(tokens: readonly CellToken[], read: (stream: CellToken[]) => T): T {
    const stream = tokens.toReversed();
    const value = read(stream);
    const rest = stream.findLast((token) => textOf(token).trim() !== '');
    if (rest) this.cursor.reportExtra(rest);
    return value;
  }

  /** One cell's value. `null` and `""` stand for no value and for empty text. */
  scalar(token: CellToken, type: Type): Json | undefined {
    this.cursor.visit(token.line, token.column);
    if (token.value !== 'null') return this.scalars.parse(token.value === '""' ? { value: '' } : token, type);
    if (type.isNullable) return undefined;
    throw new InputError('wrong-type', m('lubanData.notNullable'), m('lubanData.notNullableHint'));
  }

  read(stream: CellToken[], type: Type): Json | undefined {
    if (type.kind !== 'bean' && !type.element) return this.scalar(this.take(stream, type), type);
    const separators = (type.kind === 'bean' && this.types.beans[type.name!]!.sep) || type.attributes?.sep;
    const read = (own: CellToken[]): Json | undefined =>
      type.element ? this.container(own, type) : this.bean(own, type);
    if (!separators || (type.element && stream.length === 0)) return read(stream);
    return this.over(splitTokens([this.take(stream, type)], separators), read);
  }

  within<T>(step: Step, read: () => T): T {
    const { path } = this.cursor;
    path.push(step);
    const value = read();
    path.pop();
    return value;
  }

  fields(stream: CellToken[], base: Bean, bean: Bean): JsonObject {
    const record: JsonObject = base.subtypes ? { $type: typeTag(base.name, bean.name) } : {};
    for (const { name, type } of bean.fields) {
      const value = this.within(name, () => this.read(stream, type));
      if (value !== undefined) setOwn(record, name, value);
    }
    return record;
  }

  entry(stream: CellToken[], { key, element }: Type, seen: Set<string>): Json {
    const name = this.within(0, () => this.read(stream, key!)!);
    checkNew(seen, name);
    return [name, this.within(1, () => this.read(stream, element!)!)];
  }

  private take(stream: CellToken[], { name, kind }: Type): CellToken {
    const token = stream.pop();
    if (!token)
      throw new InputError(
        'missing-value',
        m('lubanData.tooFewValues', { type: name ?? kind }),
        m('lubanData.tooFewValuesHint'),
      );
    this.cursor.visit(token.line, token.column);
    return token;
  }

  private bean(stream: CellToken[], type: Type): Json | undefined {
    const base = this.types.beans[type.name!]!;
    if (this.cursor.path.length > 200)
      throw new InputError(
        'limit-exceeded',
        m('lubanData.endlessBean', { bean: base.name }),
        m('lubanData.endlessBeanHint'),
      );
    const first = stream.at(-1) && textOf(stream.at(-1)!).trim();
    if (type.isNullable && first?.toLowerCase() === 'null') return void stream.pop();
    if (base.subtypes) return this.fields(stream, base, this.scalars.subtype(base, textOf(this.take(stream, type))));
    if (type.isNullable && (first === '{}' || first === shortName(base.name))) stream.pop();
    return this.fields(stream, base, base);
  }

  private container(stream: CellToken[], type: Type): Json[] {
    const items: Json[] = [];
    const seen = new Set<string>();
    while (stream.length > 0 && stream.at(-1)!.value !== '}') {
      // Whitespace counts as a value only where text is expected.
      if (
        !/string|text|bean/.test((type.key ?? type.element!).kind) &&
        textOf(stream.at(-1)!).trim() === '' &&
        stream.pop()
      )
        continue;
      const left = stream.length;
      items.push(
        this.within(items.length, () =>
          type.key ? this.entry(stream, type, seen) : this.read(stream, type.element!)!,
        ),
      );
      if (type.kind === 'set') checkNew(seen, items.at(-1)!);
      if (stream.length === left)
        throw new InputError(
          'wrong-type',
          m('lubanData.valueWithoutField', { value: show(stream.at(-1)!.value) }),
          m('lubanData.clearCell'),
        );
    }
    stream.pop();
    return items;
  }
}
