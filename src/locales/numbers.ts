// Compares the numbers in a text with those in its translation.

/** Numbers with their signs for groups and decimals, which differ by language, and bare runs of digits. */
const READINGS = [/\d+(?:[.,' ]\d+)*/g, /\d+/g];
const DIGITS = /[\d０-９]+/g;
/** After these a number is rightly another: 10,000 is 1万, and 20% off is 8折. */
const RESCALED = /\d\s*(?:[万萬千百亿億만천억折割成]|[kKM]\b)/;

const digitsOf = (number: string): string => number.replaceAll(/\D/g, '');

/** A number that only the source has, and one that only the translation has. One that is spelt out in words is no sign. */
export function contradictingNumbers(
  source: string,
  translation: string,
): { wanted: string; found: string } | undefined {
  // Most translations have just the source's digits, in the same order.
  const digits = source.match(DIGITS);
  if (!digits || digits.join() === translation.match(DIGITS)?.join()) return undefined;
  const texts = [source.normalize('NFKC'), translation.normalize('NFKC')];
  if (texts.some((text) => RESCALED.test(text))) return undefined;
  const onlyIn = (own: readonly string[], other: readonly string[]): string | undefined =>
    own.find((number) => !other.some((rival) => digitsOf(rival) === digitsOf(number)));
  let first: { wanted: string; found: string } | undefined;
  for (const reading of READINGS) {
    const [ours = [], theirs = []] = texts.map((text) => text.match(reading) ?? []);
    const [wanted, found] = [onlyIn(ours, theirs), onlyIn(theirs, ours)];
    if (wanted === undefined || found === undefined) return undefined;
    first ??= { wanted, found };
  }
  return first;
}
