import assert from 'node:assert/strict';
import { relative, resolve, sep } from 'node:path';
import * as fc from 'fast-check';
import { shownPath } from '../../src/model/paths.js';

describe('shownPath', () => {
  it('agrees with path.relative, also for paths that are not normalized', () => {
    const root = resolve('game');
    const steps = fc.array(fc.constantFrom('a', 'b.json', '.', '..', '', '.hidden', '...', 'game'), { maxLength: 4 });
    const property = fc.property(fc.constantFrom(root, `${root}2`), steps, (start, names) => {
      const path = [start, ...names].join(sep);
      assert.equal(shownPath(root, path), relative(root, path).split(sep).join('/') || '.');
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
