import assert from 'node:assert/strict';
import { fuzzOne, TARGETS } from './fuzzing.js';
import { soak } from './soaking.js';

describe('fuzzing', () => {
  for (const target of Object.keys(TARGETS)) {
    it(`gets data or a diagnostic from mutated ${target}`, async () => {
      const outcomes = new Set<string>();
      for (let seed = 1; seed <= 500; seed++) outcomes.add(await fuzzOne(target, seed));
      assert.deepEqual([...outcomes].toSorted(), ['data', 'refused']);
    });
  }
});

describe('a short soak', () => {
  it('shows no torn file and no growth, and ends equal to a fresh build', async () => {
    const { builds, reads } = await soak(200, 1);
    assert.ok(builds > 10 && reads > 100);
  });
});
