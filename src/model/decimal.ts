/** Some numbers as whole multiples of one power of ten, by the 15 digits that Excel keeps. In binary, 0.1 + 0.2 is not 0.3. */
export function inDecimal(numbers: readonly number[]): { units: bigint[]; exponent: number } {
  const parts = numbers.map((number) => {
    const [digits = '', power] = number.toExponential(Number.isSafeInteger(number) ? 15 : 14).split('e');
    return { digits: BigInt(digits.replace('.', '')), exponent: Number(power) - digits.split('.')[1]!.length };
  });
  const exponent = parts.reduce((least, part) => Math.min(least, part.exponent), 0);
  return { units: parts.map((part) => part.digits * 10n ** BigInt(part.exponent - exponent)), exponent };
}
