const steps: (() => unknown)[] = [];

/** Runs after the current test, whether it passed or not. */
export const afterwards = (step: () => unknown) => void steps.push(step);

export async function cleanUp() {
  for (const step of steps.splice(0).toReversed()) await step();
}
