/** The shortest decimal that is the same 32-bit float. */
export function toFloat(value: number): number {
  const float = Math.fround(value);
  if (Math.abs(value) < 1000 && Math.round(value * 1000) / 1000 === value) return value;
  for (let digits = 1; digits < 9; digits++)
    if (Math.fround(Number(float.toPrecision(digits))) === float) return Number(float.toPrecision(digits));
  return Number(float.toPrecision(9));
}

/** Whether .NET prints it without an exponent. It uses one below 0.0001, and where a type's digits run out. */
export function isPositional(value: number, kind: 'float' | 'double'): boolean {
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-4 && size < (kind === 'float' ? 1e9 : 1e17));
}

/** As .NET prints it. */
export function dotNetNumber(value: number, kind: 'float' | 'double'): string {
  if (isPositional(value, kind)) return String(value);
  return value
    .toExponential()
    .replace(/e([+-])(\d+)/, (_, sign: string, power: string) => `E${sign}${power.padStart(2, '0')}`);
}
