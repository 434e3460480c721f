import { resolveConfig } from '../config/resolve.js';
import { Engine } from '../engine/engine.js';
import { ConfigError } from '../model/diagnostic.js';
import type { DryRunResult } from '../plan/front-end.js';

/** Tells what a build with a config would do, and writes nothing. */
export async function dryRun(root: string, config: object): Promise<DryRunResult> {
  let engine: Engine | undefined;
  try {
    engine = new Engine(resolveConfig(JSON.parse(JSON.stringify(config)), { root }), { mode: 'check', mostChanges: 0 });
    return (await engine.build()).state;
  } catch (thrown) {
    if (thrown instanceof ConfigError) return { outputs: [], diagnostics: thrown.findings };
    throw thrown;
  } finally {
    await engine?.close();
  }
}
