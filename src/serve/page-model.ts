import type { Engine } from '../engine/engine.js';
import { ensure } from '../model/json.js';
import { type ColumnFacts, type DataType, fieldAt, type TypeModel } from '../model/type-model.js';

const models = new WeakMap<TypeModel, TypeModel>();

/** A column such as `stats.atk` that nothing gives a type has no field in the model. This adds one for its caption. */
function addCaption(records: TypeModel['records'], id: string, { path: [step, ...rest], caption }: ColumnFacts): void {
  const name = String(step);
  const record = records[id] ?? { name: id, fields: [] };
  const field = record.fields.find((own) => own.name === name) ?? { name, type: { kind: 'any' }, isRequired: false };
  const isGroup = rest.length > 0;
  const type: DataType = isGroup && field.type.kind === 'any' ? { kind: 'record', id: `${id}\n${name}` } : field.type;
  const others = record.fields.filter((own) => own !== field);
  records[id] = { ...record, fields: [...others, { ...field, type, ...(!isGroup && { caption }) }] };
  if (isGroup && type.kind === 'record') addCaption(records, type.id, { path: rest, caption });
}

/** The type model, with the captions from the sheets of tables whose types are defined elsewhere, as Luban's may be. */
export function pageModelOf(engine: Engine): TypeModel {
  const model = engine.typeModel();
  return ensure(models, model, () => {
    const records = { ...model.records };
    for (const [i, { written, newest }] of engine.tables.entries()) {
      const { record } = model.tables[i]!;
      const captions = new Map(
        (written ?? newest?.facts)?.sheets.flatMap((sheet) => sheet.captions ?? []).toReversed(),
      );
      if (record.kind !== 'record') continue;
      for (const column of (written ?? newest?.facts)?.columns ?? [])
        if (column.caption !== undefined && column.path.length > 1 && !fieldAt(model, record, column.path))
          addCaption(records, record.id, column);
      if (captions.size === 0) continue;
      for (const id of [record.id, ...(records[record.id]!.union?.variants ?? []).map((variant) => variant.record)]) {
        const fields = records[id]!.fields.map((field) => ({
          ...field,
          description: field.description ?? captions.get(field.name),
        }));
        records[id] = { ...records[id]!, fields };
      }
    }
    return { ...model, records };
  });
}
