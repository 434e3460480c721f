// Finds where each record of a table is in its workbooks. Only the live page asks for this, so no build pays for it.
import { placeOf } from '../model/draft.js';
import { isObject, type Json } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import type { Recipe } from '../model/project.js';
import type { PlacedRecord } from '../model/record-place.js';
import type { Finished } from './finish.js';

function settingsIn(value: Json, path: Path): [Path, Json][] {
  if (isObject(value)) return Object.entries(value).flatMap(([key, inner]) => settingsIn(inner, [...path, key]));
  return Array.isArray(value) && value.some((item) => typeof item === 'object' && item !== null)
    ? value.flatMap((item, i) => settingsIn(item, [...path, i]))
    : [[path, value]];
}

function recordsIn(data: Json, { layout }: Recipe): [Path, Json][] {
  if (Array.isArray(data)) return data.map((record, i) => [[i], record]);
  return layout === 'table' && isObject(data)
    ? Object.entries(data).map(([key, record]) => [[key], record])
    : settingsIn(data, []);
}

export function placesOf({ data, locate, targets }: Finished, recipe: Recipe): PlacedRecord[] {
  return recordsIn(data, recipe).map(([path, record]) => {
    const origin = locate(path);
    const place = { ...placeOf(origin), ...(origin?.source.transposed && { isVertical: true }) };
    return { key: formatPath(path), place, targets: targets?.get(record) };
  });
}
