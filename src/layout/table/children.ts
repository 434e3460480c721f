import { placeName } from '../../model/diagnostic.js';
import { type HeaderGuide, placeOf } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { ensure, getOwn, getPath, isScalar, type Json, setOwn } from '../../model/json.js';
import { EACH_ROW, formatPath, type Path, type Step } from '../../model/key-path.js';
import { suggestion, MOST_SUGGESTIONS } from '../../model/suggest.js';
import { fold, show, squash } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { m, sentences } from '../../words/message.js';
import { layOutTable, type SheetTable } from './table.js';

const idOf = (record: Json, path: Path): string => {
  const id = getPath(record, path);
  return isScalar(id) ? String(id).trim() : '';
};

/** Nests a sheet's rows in their parents' records, as the task's `children` say or as koalaylj/xlsx2json's `child@parent` does. */
export function joinChild(parent: SheetTable, sheet: Sheet, guide: HeaderGuide): SheetTable {
  const { sheet: title } = sheet.source;
  const stated = sheet.recipe.children?.find((found) => fold(found.sheet) === fold(title));
  const name = stated?.name ?? title.slice(0, title.lastIndexOf('@')).trim();
  const inside: HeaderGuide = {
    spell: (path) => guide.spell([name, ...path])?.slice(1) ?? guide.spell([name, 0, ...path])?.slice(2),
    column: (header) => guide.column(header, [name, 0]) ?? guide.column(header, [name]),
    types: (path) => guide.types([name, ...path]) || guide.types([name, 0, ...path]),
    allowsList: (path) => guide.allowsList([name, ...path]) && guide.allowsList([name, 0, ...path]),
    overrules: () => false,
  };
  const child = layOutTable(sheet, inside, undefined, true);
  if (!child) return parent;
  const idField = stated
    ? child.columns.find(({ path }) => squash(formatPath(path)) === squash(stated.parent))
    : child.idField;
  const { key } = parent;
  if (!idField || !key) {
    const message = !key
      ? m('layout.parentWithoutKey', { sheet: title, parent: parent.source.sheet ?? '' })
      : stated
        ? m('layout.childWithoutColumn', { sheet: title, column: show(stated.parent) })
        : m('layout.childWithoutId', { sheet: title });
    const hint = stated ? m('layout.checkChildren') : m('layout.markIdColumns');
    sheet.error(NONE, 'missing-header', message, hint);
    return parent;
  }

  const isList = stated !== undefined || child.idField?.type?.id === 'many';
  const parents = new Map(parent.records.map((record, i) => [idOf(record, key), i]));
  const joined = new Map<number, number[]>();
  for (const [i, record] of child.records.entries()) {
    const id = idOf(record, idField.path);
    const at = parents.get(id);
    const origin = child.locate(i, idField.path);
    if (at === undefined || id === '') {
      const hint = sentences(
        sheet.diagnostics.length < MOST_SUGGESTIONS && suggestion(id, parents.keys()),
        m('layout.unknownParentHint'),
      );
      sheet.errorAt(
        origin,
        'unknown-parent',
        m('layout.unknownParent', { sheet: parent.source.sheet, id: show(id) }),
        hint,
      );
      continue;
    }
    const [own, inherited] = [child.targets.get(i), parent.targets.get(at)];
    if (own && !inherited?.every((target) => own.includes(target))) {
      const message = m('layout.childTargets', { sheet: title });
      sheet.errorAt(origin, 'stray-value', message, m('layout.childTargetsHint'));
    }
    const owner = parent.records[at]!;
    const siblings = ensure(joined, at, () => []);
    if (siblings.length > 0 ? !isList : getOwn(owner, name) !== undefined) {
      const other = siblings.length > 0 ? child.locate(siblings[0]!, idField.path) : parent.locate(at, [name]);
      const message = m('layout.duplicateChild', {
        id: show(id),
        name,
        place: placeName(placeOf(other), placeOf(origin)),
      });
      sheet.errorAt(origin, 'duplicate-key', message, m('layout.duplicateChildHint'));
      continue;
    }
    if (!stated?.keepParent) delete record[idField.path[0]!];
    if (siblings.push(i) > 1) (owner[name] as Json[]).push(record);
    else setOwn(owner, name, isList ? [record] : record);
  }

  const stays = (column: Step | undefined): boolean => stated?.keepParent === true || column !== idField.path[0];
  const properties = Object.fromEntries(
    Object.entries(child.schema?.properties ?? {}).filter(([column]) => stays(column)),
  );
  const element = {
    ...child.schema,
    properties,
    ...(child.schema?.required && { required: child.schema.required.filter(stays) }),
  };
  const nested = child.columns.flatMap(({ path }) =>
    stays(path[0]) ? [[name, ...(isList ? [EACH_ROW] : []), ...path]] : [],
  );
  return {
    ...parent,
    columnFacts: [
      ...parent.columnFacts,
      ...child.columnFacts.flatMap((facts) => (stays(facts.path[0]) ? { ...facts, path: [name, ...facts.path] } : [])),
    ],
    languageColumns: [...parent.languageColumns, ...child.languageColumns],
    nested: [...(parent.nested ?? []), ...nested],
    schema: {
      ...parent.schema,
      properties: { ...parent.schema?.properties, [name]: isList ? { type: 'array', items: element } : element },
    },
    locate(record, path) {
      const row = path[0] === name ? joined.get(record)?.[isList ? Number(path[1] ?? 0) : 0] : undefined;
      return row === undefined ? parent.locate(record, path) : child.locate(row, path.slice(isList ? 2 : 1));
    },
  };
}
