// The class that holds all tables. Members that Luban's class lacks start with two underscores, to stay clear of a game's own.
import { block, literal, spaced, summary } from '../../codegen/loader/csharp/text.js';
import type { Code } from './reading.js';

/** A table is stored before its refs are resolved, so that tables which refer to each other can be loaded. */
const LAZY_TABLE = `private object __Table(int index)
{
    if (__lazyLoader == null) return __tables[index];
    lock (__tables)
    {
        if (__tables[index] != null) return __tables[index];
        var before = (object[])__tables.Clone();
        try { __Load(index); }
        catch
        {
            // No table may stay with only some of its refs resolved. The next use tries again.
            before.CopyTo(__tables, 0);
            throw;
        }
        return __tables[index];
    }
}`;

export function managerDeclaration(code: Code): string[] {
  const { manager, tables } = code.input;
  const loader = `global::System.Func<string, ${code.source.tableInput}>`;
  const all = tables.map(({ name, file, description }) => ({
    description,
    type: code.generated(name),
    property: code.property(name),
    read: (from: string) => `this.${code.property(name)} = new ${code.generated(name)}(${from}(${literal(file)}));`,
    resolve: `this.${code.property(name)}.ResolveRef(this);`,
  }));
  const members = spaced([
    [`private readonly object[] __tables = new object[${tables.length}];`, `private ${loader} __lazyLoader;`],
    // A game's own constructor may assign the properties, as it can with Luban's.
    ...all.map(({ description, type, property }, i) => [
      ...summary(description),
      ...block(`public ${type} ${property}`, [
        `get { return (${type})__Table(${i}); }`,
        `private set { __tables[${i}] = value; }`,
      ]),
    ]),
    block(`public ${manager}(${loader} loader)`, [...all.map(({ read }) => read('loader')), 'ResolveRef();']),
    block(
      'private void ResolveRef()',
      all.map(({ resolve }) => resolve),
    ),
    LAZY_TABLE.split('\n'),
    block(
      'private void __Load(int index)',
      block(
        'switch (index)',
        all.map(({ read, resolve }, i) => `case ${i}: ${read('__lazyLoader')} ${resolve} break;`),
      ),
    ),
  ]);
  return block(`public partial class ${manager}`, members);
}
