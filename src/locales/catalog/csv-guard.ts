// Keeps a spreadsheet program from running a text as a formula, or turning it into a number, a date or a truth value.
// Such a text gets an apostrophe in front, which Excel and LibreOffice show and save again as part of the text.

const MONTH =
  'jan|ene|gen|f[eé][bv]|m[aä][rziyg]|a[pbv]r|ju[nli]|giu|lug|aug|ago|ao[uû]|se[pt]|o[cktu]t|nov|d[eéi][czs]';
const TRUTH = 'true|false|wahr|falsch|vrai|faux|verdadero|verdadeiro|vero|falso|waar|onwaar|истина|ложь';
/** Apostrophes before such a text need one more, or reading could not tell them from ours. */
const AT_RISK = new RegExp(
  String.raw`^'*(?:[=+\-@#\s＝＋－＠]|[\p{Sc}(.,]*\s*\p{Nd}|(?:${TRUTH})\s*$|(?:${MONTH})\p{L}*[\s.,/-]*\d[\d\s.,/:-]*$)`,
  'iu',
);

/** Line breaks are read back as line feeds, so a carriage return is spelt as it is in Excel's own files. */
export function guard(text: string): string {
  const spelt = text.replaceAll(/_(?=x000D|x005F)/g, '_x005F_').replaceAll('\r', '_x000D_');
  return AT_RISK.test(spelt) ? `'${spelt}` : spelt;
}

export function unguard(field: string): string {
  const spelt = field.startsWith("'") && AT_RISK.test(field) ? field.slice(1) : field;
  return spelt.replaceAll(/_x(000D|005F)_/g, (_, code) => (code === '000D' ? '\r' : '_'));
}
