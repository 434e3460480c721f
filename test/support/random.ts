/** The same numbers for the same seed. */
export function seeded(seed: number) {
  let state = (seed * 2_654_435_761 + 1) >>> 0 || 1;
  const int = (below: number): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
  return { int, pick: <T>(items: readonly T[]): T => items[int(items.length)]! };
}

export type Random = ReturnType<typeof seeded>;
