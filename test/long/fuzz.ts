// npm run fuzz [cases for each parser] [first seed]
import { fuzzOne, TARGETS } from './fuzzing.js';

const [cases = 50_000, first = 1] = process.argv.slice(2).map(Number);
for (const target of Object.keys(TARGETS)) {
  const tally = { data: 0, refused: 0, slowestMs: 0 };
  for (let seed = first; seed < first + cases; seed++) {
    const started = performance.now();
    tally[await fuzzOne(target, seed)]++;
    tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - started));
  }
  console.log(target, tally);
}
