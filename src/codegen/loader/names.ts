// Makes identifiers of users' names, which may be keywords, in any script, or equal after a change of case.

/** The words of a name: `max_HP2`, `maxHp` and `max hp` all have two. Characters that no identifier may have separate words. */
function wordsOf(name: string): string[] {
  return name
    .normalize('NFKC')
    .replaceAll(/(?<=[\p{Ll}\p{Nd}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, ' ')
    .split(/[^\p{L}\p{Mn}\p{Mc}\p{Nd}]|[\u{10000}-\u{10ffff}]/u)
    .filter(Boolean);
}

/** A word in capitals, such as `ID`, is treated like any other. */
const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

/** An identifier starts with a letter or `_`. */
const valid = (name: string): string => (/^\p{L}/u.test(name) ? name : `_${name || 'unnamed'}`);

export const pascalCase = (name: string): string => valid(wordsOf(name).map(capitalised).join(''));

export const camelCase = (name: string): string =>
  valid(
    wordsOf(name)
      .map((word, i) => (i === 0 ? word.toLowerCase() : capitalised(word)))
      .join(''),
  );

export const snakeCase = (name: string): string => valid(wordsOf(name).join('_').toLowerCase());

/** The identifiers of one class or namespace. */
export class Scope {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** The wanted identifier if it is free, and otherwise the first free one of `name_`, `name_2`, `name_3`, … */
  claim(wanted: string): string {
    let name = wanted;
    for (let attempt = 1; this.taken.has(name); attempt++) name = `${wanted}_${attempt === 1 ? '' : attempt}`;
    this.taken.add(name);
    return name;
  }

  /** A scope in which all of this one's identifiers are taken, as for a subclass. */
  inner(): Scope {
    return new Scope(this.taken);
  }
}
