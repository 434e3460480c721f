import type { Engine } from '../engine/engine.js';
import { ensure } from '../model/json.js';
import type { TypeModel } from '../model/type-model.js';

const models = new WeakMap<TypeModel, TypeModel>();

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
      if (record.kind !== 'record' || captions.size === 0) continue;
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
