// Which targets get a table, and whether its groups do what they seem to say.
import { type Diagnostic, error, warning } from '../../model/diagnostic.js';
import { t } from '../../words/phrase.js';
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
            t('{0}.{1} refers to {2}, which the target {3} does not get', owner.name, field.name, name, target.name),
            member.line,
          ),
          t("Give the field that table's group, or give the table a group of this target."),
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
      withLine(
        t('The group of {0} does not keep its values in {1} from the target {2}', name, table.name, target.name),
        bean.line,
      ),
      t("In Luban, a bean's group only affects generated code. Put the group on the field or the table."),
      placeIn(bean, 'group'),
    );
  });
  return [...refs, ...beans];
}
