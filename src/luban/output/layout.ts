import type { Type, TypeWithBeans } from '../model.js';

/**
 * Whether code for one `bin` layout reads the other correctly. The bytes hold no names, except for the ids of subtypes,
 * so a renamed field or bean changes nothing. A field that has moved does, even if it swaps with one of its own type.
 */
export function isSameLayout(before: TypeWithBeans, after: TypeWithBeans): boolean {
  const compared = new Set<string>();
  const isSameBean = (oldName: string, newName: string): boolean => {
    if (compared.has(`${oldName} ${newName}`)) return true;
    compared.add(`${oldName} ${newName}`);
    const [old, now] = [before.beans[oldName]!, after.beans[newName]!];
    const oldNames = old.fields.map(({ name }) => name);
    return (
      old.fields.length === now.fields.length &&
      now.fields.every(
        ({ name, type }, i) => (oldNames[i] === name || !oldNames.includes(name)) && isSame(old.fields[i]!.type, type),
      ) &&
      old.subtypes?.toSorted().join() === now.subtypes?.toSorted().join() &&
      (now.subtypes ?? []).every((name) => isSameBean(name, name))
    );
  };
  const isSame = (old: Type | undefined, now: Type | undefined): boolean => {
    if (!old || !now) return old === now;
    if (old.kind !== now.kind || Boolean(old.isNullable) !== Boolean(now.isNullable)) return false;
    if (old.kind === 'bean') return isSameBean(old.name!, now.name!);
    return old.name === now.name && isSame(old.key, now.key) && isSame(old.element, now.element);
  };
  return isSame(before.type, after.type);
}
