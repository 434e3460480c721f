// The C# that reads a value of any type from a source.
import { block, indented } from '../../codegen/loader/csharp/text.js';
import type { DataType, RecordField } from '../../model/type-model.js';
import { shortName } from '../model.js';
import { type Source, sourceOf } from './sources.js';
import { newArray, primitiveOf, Types } from './types.js';

/** `value` is an expression, which is evaluated once, right after the statements. */
interface Read {
  statements: string[];
  value: string;
}

export const loop = (local: string, count: string, body: string[]): string[] =>
  block(`for (int ${local}i = 0; ${local}i < ${count}; ${local}i++)`, body);

export class Code extends Types {
  readonly source: Source = sourceOf(this);

  /** Reads a generated bean, without its mapper. */
  readBean(id: string, node: string): string {
    return `${this.generated(id)}.Deserialize${shortName(id)}(${this.source.bean(node)})`;
  }

  /** Statements that read a field from `_buf`. */
  readField({ name, type }: RecordField): string[] {
    const { statements, value } = this.read(type, this.source.field('_buf', name), 0);
    const target = `this.${this.member(name)}`;
    // A container is never nullable.
    if (statements.length > 0) return ['{', ...indented([...statements, `${target} = ${value};`]), '}'];
    if (!type.isNullable) return [`${target} = ${value};`];
    return [`${target} = ${this.source.has('_buf', name)} ? ${value} : default(${this.of(type)});`];
  }

  private read(type: DataType, node: string, depth: number): Read {
    const { source } = this;
    if (type.kind === 'record') return { statements: [], value: this.mapped(type.id, this.readBean(type.id, node)) };
    if (type.kind === 'enum')
      return { statements: [], value: `(${this.named(type.id)})${source.primitive('int', node)}` };
    if (type.kind !== 'list' && type.kind !== 'map')
      return { statements: [], value: source.primitive(primitiveOf(type), node) };

    const local = `__v${depth}`;
    const { start, count, item } = source.open(node, local);
    const filled = (empty: string, body: string[]): Read => ({
      statements: [...start, `var ${local} = ${empty};`, ...loop(local, count, body)],
      value: local,
    });
    if (type.kind === 'map') {
      const key = this.read(type.key, source.half(item, 0), depth + 1);
      const { statements, value } = this.read(type.value, source.half(item, 1), depth + 1);
      return filled(`new ${this.of(type)}(${count})`, [
        `var ${local}k = ${key.value};`,
        ...statements,
        `${local}.Add(${local}k, ${value});`,
      ]);
    }
    const { statements, value } = this.read(type.item, item, depth + 1);
    if (type.collection === 'array')
      return filled(newArray(this.of(type.item), count), [...statements, `${local}[${local}i] = ${value};`]);
    // A HashSet takes no capacity in .NET Standard 2.0.
    return filled(`new ${this.of(type)}(${type.collection === 'set' ? '' : count})`, [
      ...statements,
      `${local}.Add(${value});`,
    ]);
  }
}
