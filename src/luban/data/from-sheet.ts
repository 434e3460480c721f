import { ObjectMaker } from '../../layout/object-maker.js';
import { diagnosticOf, InputError, notice } from '../../model/diagnostic.js';
import { type Origin, placeOf } from '../../model/draft.js';
import { ensure, type Json, type JsonObject } from '../../model/json.js';
import { formatPath, type Path, type Step } from '../../model/key-path.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { type Bean, shortName, splitList, type Type, typeTag, type Types } from '../model.js';
import type { Title } from '../../layout/luban-sheet/header.js';
import type { LubanSheet } from './open-sheet.js';
import { m, sentences, type Text, withContext } from '../../words/message.js';
import { parseDocument } from './documents.js';
import { type CellToken, type Cursor, splitTokens, StreamReader } from './from-cells.js';
import { fromDocument } from './from-document.js';
import { checkNew, type Scalars, textOf } from './scalars.js';
import { SheetRows } from './sheet-rows.js';

export interface LubanRecord {
  tags: string[];
  read(): JsonObject;
  locate(path: Path): Origin;
}

const partsByName = new WeakMap<Title, Map<string, Title>>();

function partOf(title: Title, ...names: string[]): Title | undefined {
  const parts = ensure(partsByName, title, () => new Map(title.parts.map((part) => [part.name, part])));
  for (const name of names) if (parts.has(name)) return parts.get(name);
  return undefined;
}

/** What is the same for every value of one bean under one name in the header. */
interface BeanReading {
  /** The column of each field. */
  parts: (Title | undefined)[];
  /** Its keys are `$type` and then the fields. */
  maker: ObjectMaker;
}

/** Reads the records of a sheet by the names in its header. A value's cell is found by reading its record again. */
export class SheetReader implements Cursor {
  path: Step[] = [];
  private line = 0;
  private column = 0;
  private trace?: Map<string, Origin>;
  private traced?: { lines: readonly number[]; origins: Map<string, Origin> };
  private readonly readings = new Map<Title, Map<Bean, BeanReading>>();
  private readonly rows: SheetRows;
  private readonly streams: StreamReader;

  constructor(
    private readonly source: LubanSheet,
    private readonly types: Types,
    private readonly scalars: Scalars,
  ) {
    this.rows = new SheetRows(source.sheet);
    this.streams = new StreamReader(types, scalars, this);
  }

  records(): LubanRecord[] {
    const { sheet, header } = this.source;
    const skipped: number[] = [];
    const lines = [...sheet.grid.rows.keys()].filter((line) => {
      if (sheet.text(sheet.grid.slot(line, 0)).startsWith('##')) return false;
      const slot = this.rows.onlyErrors(header.root, line);
      if (slot !== undefined) skipped.push(slot);
      return slot === undefined;
    });
    if (skipped.length > 0)
      sheet.warn(
        skipped[0]!,
        'error-cell',
        m('lubanData.errorRowsSkipped', { count: skipped.length }),
        m('lubanData.errorRowsSkippedHint'),
      );
    return this.rows.split(header.root, lines).map((own) => ({
      tags: splitList(sheet.text(sheet.grid.slot(own[0]!, 0)).toLowerCase(), /,/),
      read: () => this.record(own),
      locate: (path) => this.locate(own, path),
    }));
  }

  visit(line: number, column: number): void {
    this.line = line;
    this.column = column;
    if (!this.trace) return;
    const key = this.path.join('\n');
    if (!this.trace.has(key) || this.trace.get(key)!.match === 'group') this.trace.set(key, this.origin('cell'));
  }

  reportExtra({ line, column, value }: CellToken): void {
    if (this.trace) return;
    [this.line, this.column] = [line, column];
    this.source.sheet.diagnostics.push(
      notice(
        'stray-value',
        m('lubanData.extraValue', { value: show(value) }),
        m('lubanData.extraValueHint'),
        placeOf(this.origin('cell')),
      ),
    );
  }

  private origin(match: Origin['match']): Origin {
    const { source, grid } = this.source.sheet;
    return { source, row: grid.rows[this.line]!, column: this.column, match };
  }

  private locate(lines: readonly number[], path: Path): Origin {
    if (this.traced?.lines !== lines) {
      this.traced = { lines, origins: (this.trace = new Map<string, Origin>()) };
      this.record(lines);
      this.trace = undefined;
    }
    for (let length = path.length; length > 0; length--) {
      const origin = this.traced.origins.get(path.slice(0, length).join('\n'));
      if (origin) return origin;
    }
    [this.line, this.column] = [lines[0]!, this.source.header.root.parts[0]!.from];
    return this.origin(path.length === 0 ? 'group' : 'near');
  }

  private record(lines: readonly number[]): JsonObject {
    this.path = [];
    return (
      (this.attempt(() => this.value(this.types.type, this.source.header.root, lines)) as JsonObject | undefined) ?? {}
    );
  }

  /** An error stops only its own field, so that all the errors of a record are reported. */
  private attempt(read: () => Json | undefined): Json | undefined {
    const depth = this.path.length;
    try {
      return read();
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      const found = diagnosticOf(thrown, placeOf(this.origin('cell')));
      const subject = thrown.place || this.path.length === 0 ? '' : formatPath(this.path);
      if (!this.trace) this.source.sheet.diagnostics.push({ ...found, message: withContext(found.message, subject) });
      this.path.length = depth;
      return undefined;
    }
  }

  private headerFault(title: Title, message: Text, hint: Text): InputError {
    return new InputError('missing-header', message, hint, this.source.sheet.place(title.slot));
  }

  private value(type: Type, title: Title, lines: readonly number[], isElement = false): Json | undefined {
    this.line = lines[0]!;
    this.column = title.from;
    this.trace?.set(this.path.join('\n'), this.origin('group'));
    if (title.isRows && !isElement) return this.elements(type, title, this.rows.split(title, lines));
    if (title.parts.length === 0) return this.cells(type, title, lines[0]!);
    if (type.kind === 'bean') return this.bean(type, title, lines);
    const filled = title.parts.filter((part) => !this.rows.isBlank(part, lines[0]!));
    if (type.kind === 'enum') {
      const names = filled.flatMap((part) =>
        /^(0|false)$/i.test(textOf(this.tokens(part, lines[0]!)[0]!)) ? [] : part.name,
      );
      return names.length > 0
        ? names.reduce((all, value) => all | Number(this.scalars.parse({ value }, type)), 0)
        : type.isNullable
          ? undefined
          : this.scalars.blank(type);
    }
    if (!type.element)
      throw this.headerFault(
        title,
        m('lubanData.scalarWithParts', { name: show(title.name), type: type.kind }),
        m('lubanData.scalarWithPartsHint'),
      );
    const seen = new Set<string>();
    return filled.map((part, i) =>
      this.streams.within(i, () => {
        const own =
          part.parts.length === 0 && type.key
            ? { ...part, attributes: { ...title.attributes, ...part.attributes } }
            : part;
        const value = type.key
          ? this.streams.within(1, () => this.value(type.element!, own, lines)!)
          : this.value(type.element!, own, lines)!;
        const key = type.key && this.scalars.parse({ value: part.name }, type.key);
        if (type.kind !== 'list') checkNew(seen, key ?? value);
        return key === undefined ? value : [key, value];
      }),
    );
  }

  /** The elements of a `*field`, each from its own rows. */
  private elements(type: Type, title: Title, groups: readonly (readonly number[])[]): Json {
    const { streams } = this;
    const { key, element } = type;
    if (!element)
      throw this.headerFault(
        title,
        m('lubanData.starOnScalar', { name: show(title.name) }),
        m('lubanData.starOnScalarHint'),
      );
    const seen = new Set<string>();
    const entry = (lines: readonly number[]): Json => {
      if (title.parts.length === 0)
        return streams.over(this.stream(title, lines[0]!), (stream) => streams.entry(stream, type, seen));
      const [keys, values] = [partOf(title, '$key', '__key__'), partOf(title, '$value')];
      if (!keys)
        throw this.headerFault(
          title,
          m('lubanData.noKeyColumn', { name: show(title.name) }),
          m('lubanData.noKeyColumnHint'),
        );
      const name = streams.within(0, () => this.value(key!, keys, lines)!);
      checkNew(seen, name);
      return [
        name,
        streams.within(
          1,
          () =>
            (values && !partOf(title, '$type', '__type__')
              ? this.value(element, values, lines)
              : this.value(element, title, lines, true))!,
        ),
      ];
    };
    return groups.map((lines, i) => {
      const item = streams.within(i, () => (key ? entry(lines) : this.value(element, title, lines, true)!));
      if (type.kind === 'set') checkNew(seen, item);
      return item;
    });
  }

  private bean(type: Type, title: Title, lines: readonly number[]): Json | undefined {
    const base = this.types.beans[type.name!]!;
    if (!base.subtypes && !type.isNullable) return this.fields(base, base, title, lines);
    const kinds = partOf(title, '$type', '__type__');
    if (!kinds)
      throw this.headerFault(
        title,
        m('lubanData.noTypeColumn', { bean: base.name }),
        base.subtypes ? m('lubanData.subtypeColumnHint') : m('lubanData.nullableColumnHint'),
      );
    const [token] = this.tokens(kinds, lines[0]!);
    const word = token ? textOf(token).trim() : 'null';
    this.streams.within('$type', () => this.visit(lines[0]!, kinds.from));
    if (word === 'null' && type.isNullable) return undefined;
    if (word === 'null')
      throw new InputError(
        'missing-value',
        m('lubanData.missingSubtype', { bean: base.name }),
        m('lubanData.missingSubtypeHint'),
      );
    if (!base.subtypes && word !== '{}' && word !== shortName(base.name))
      throw new InputError(
        'not-allowed',
        m('lubanData.wrongNullableMark', { value: show(word), bean: shortName(base.name) }),
        m('lubanData.typeOneOfThem'),
      );
    const bean = base.subtypes ? this.scalars.subtype(base, word) : base;
    const values = base.subtypes && partOf(title, '$value');
    if (!values) return this.fields(base, bean, title, lines);
    const format = values.attributes.format ?? title.attributes.format;
    if (format !== undefined)
      return {
        $type: typeTag(base.name, bean.name),
        ...(this.cells(
          { kind: 'bean', name: bean.name },
          { ...values, attributes: { format } },
          lines[0]!,
        ) as JsonObject),
      };
    const separators = [title.attributes.sep, base.sep, type.attributes?.sep, bean.sep].join('');
    return this.streams.over(splitTokens(this.stream(values, lines[0]!), separators), (stream) =>
      this.streams.fields(stream, base, bean),
    );
  }

  private fields(base: Bean, bean: Bean, title: Title, lines: readonly number[]): JsonObject {
    const { parts, maker } = ensure(
      ensure(this.readings, title, () => new Map<Bean, BeanReading>()),
      bean,
      () => ({
        parts: bean.fields.map(({ name, columns = [name] }) => partOf(title, ...columns)),
        maker: new ObjectMaker(['$type', ...bean.fields.map(({ name }) => name)]),
      }),
    );
    maker.values[0] = base.subtypes && typeTag(base.name, bean.name);
    for (let i = 0; i < parts.length; i++) {
      const { name, type, isOptional } = bean.fields[i]!;
      const part = parts[i];
      const read = (): Json | undefined => {
        if (part) return this.streams.within(name, () => this.value(type, part, lines));
        if (isOptional) return undefined;
        throw this.headerFault(
          title,
          bean.name
            ? m('lubanData.missingColumn', { name: show(name), bean: bean.name })
            : m('lubanData.missingFixedColumn', { name: show(name) }),
          sentences(
            suggestion(
              name,
              title.parts.map((found) => found.name),
            ),
            m('lubanData.missingColumnHint'),
          ),
        );
      };
      maker.values[i + 1] = this.attempt(read);
    }
    return maker.make() ?? {};
  }

  private token({ attributes }: Title, line: number, column: number): CellToken | undefined {
    this.line = line;
    this.column = column;
    return (
      this.rows.token(line, column) ?? (attributes.default ? { value: attributes.default, line, column } : undefined)
    );
  }

  private tokens(title: Title, line: number): CellToken[] {
    const tokens: CellToken[] = [];
    for (let column = title.from; column <= title.to; column++) {
      const token = this.token(title, line, column);
      if (token) tokens.push(token);
    }
    this.column = title.from;
    return tokens;
  }

  private stream(title: Title, line: number): CellToken[] {
    return splitTokens(this.tokens(title, line), title.attributes.sep);
  }

  /** A value that has no names under its own. */
  private cells(type: Type, title: Title, line: number): Json | undefined {
    const { streams, scalars } = this;
    if (type.kind !== 'bean' && !type.element) {
      const token = this.token(title, line, title.from);
      if (token) return streams.scalar(token, type);
      this.visit(line, title.from);
      if (type.isNullable) return undefined;
      // An empty key is a mistake, so it does not default to 0 as other fields do.
      const isKey = title === this.source.header.root.parts[0] && title.attributes.non_empty === undefined;
      if (!title.isRequired && !isKey) return scalars.blank(type);
      throw new InputError(
        isKey ? 'missing-key' : 'missing-value',
        m('lubanData.missingValue'),
        isKey ? m('lubanData.fillInOrCommentHint') : m('lubanData.fillInHint'),
      );
    }
    const tokens = this.stream(title, line);
    const { format } = title.attributes;
    if (tokens.length === 0 && (type.isNullable || type.element)) return type.element && [];
    if (format === undefined || format === 'stream')
      return streams.over(tokens, (stream) => streams.read(stream, type));
    this.visit(line, title.from);
    return fromDocument(parseDocument(tokens.map(textOf).join(''), format), type, this.types, scalars);
  }
}
