// npm run soak [actions] [seed]
import { cleanUp } from '../support/cleanup.js';
import { soak } from './soaking.js';

const [actions = 5000, seed = 1] = process.argv.slice(2).map(Number);
try {
  console.log(await soak(actions, seed));
} finally {
  await cleanUp();
}
