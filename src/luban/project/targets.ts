// Which targets get a table, and whether its groups do what they seem to say.
import { type Diagnostic, error, warning } from '../../model/diagnostic.js';
import { m } from '../../words/message.js';
import { isExported, type LubanOutput, moduleOf, sharesGroup, splitList } from '../model.js';
import type { Catalog } from './catalog.js';
import type { Conf } from './conf.js';
import { type Definition, placeIn, withLine } from './definitions.js';
import { partsOf } from './rules.js';

export function getsTable({ says }: Definition, { defaultGroups }: Conf, groups: readonly string[]): boolean {
  const own = splitList(says.group);
  return sharesGroup(own.length > 0 ? own : defaultGroups, groups);
}

/** Checks a table for one of the targets that get it. `layout` has the beans that reach that target. */
export function checkForTarget(
  table: Definition,
  layout: LubanOutput,
  target: Conf['targets'][number],
  catalog: Catalog,
  conf: Conf,
): Diagnostic[] {
  // Luban looks only at the fields that the table's own bean and its subtypes declare.
  const refs = catalog.fieldsBelow(layout.type.name!).flatMap(({ owner, member, field }) =>
    (isExported(field, target.groups) ? partsOf(field.type) : [])
      .flatMap((type) => type.refs?.names.map(moduleOf) ?? [])
      .filter((name) => !getsTable(catalog.tables.get(name)!, conf, target.groups))
      .map((name) =>
        error(
          'invalid-definition',
          withLine(
            m('luban.refOutsideTarget', { bean: owner.name, field: field.name, table: name, target: target.name }),
            member.line,
          ),
          m('luban.refOutsideTargetHint'),
          placeIn(member, 'type'),
        ),
      ),
  );
  const beans = Object.keys(layout.beans).flatMap((name) => {
    const bean = catalog.types.get(name)!;
    const groups = splitList(bean.says.group);
    if (groups.length === 0 || sharesGroup(groups, target.groups)) return [];
    return (catalog.isStrict ? error : warning)(
      'invalid-definition',
      withLine(m('luban.ineffectiveBeanGroup', { bean: name, table: table.name, target: target.name }), bean.line),
      m('luban.ineffectiveBeanGroupHint'),
      placeIn(bean, 'group'),
    );
  });
  return [...refs, ...beans];
}
