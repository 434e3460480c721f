import { isObject, type Json } from '../model/json.js';

/** The most constants that one function may have: of each kind in LuaJIT, and in all in Lua 5.1. */
const LUAJIT_MOST = 65_536;
const LUA_5_1_MOST = 262_143;
/** LuaJIT writes a whole number up to this into the instruction. */
const SHORT = 32_767;

const isTable = (value: Json): boolean => typeof value === 'object' && value !== null;

/** Whether every Lua loads the data as one table constructor. This counts constants as their compilers do. */
export function fitsOneFunction(data: Json, keyOf: (key: string) => string | number): boolean {
  const all = new Set<Json>();
  const keysOfTables = { texts: new Set<string>(), numbers: new Set<number>() };
  let templates = 0;
  const visit = (value: Json): void => {
    if (!isTable(value)) return void all.add(value);
    const entries = isObject(value)
      ? Object.entries(value).map(([key, member]) => [keyOf(key), member] as const)
      : (value as Json[]).map((item, i) => [i + 1, item] as const);
    // LuaJIT keeps a table's constant part as one template, and sets each inner table by its key.
    if (entries.some(([key, member]) => typeof key === 'string' || !isTable(member))) templates++;
    for (const [key, member] of entries) {
      if (isObject(value)) all.add(key);
      if (isTable(member) && typeof key === 'string') keysOfTables.texts.add(key);
      else if (isTable(member) && typeof key === 'number' && (key > SHORT || key < -SHORT - 1))
        keysOfTables.numbers.add(key);
      visit(member);
    }
  };
  visit(data);
  return (
    templates + keysOfTables.texts.size <= LUAJIT_MOST &&
    keysOfTables.numbers.size <= LUAJIT_MOST &&
    all.size <= LUA_5_1_MOST
  );
}
