import { resolveConfig } from '../config/resolve.js';
import { Engine } from '../engine/engine.js';
import { ConfigError, isError } from '../model/diagnostic.js';
import type { DryRunResult } from '../plan/front-end.js';

/** Tells what a build with a config would do, and writes nothing. */
export async function dryRun(root: string, config: object): Promise<DryRunResult> {
  let engine: Engine | undefined;
  try {
    engine = new Engine(resolveConfig(JSON.parse(JSON.stringify(config)), { root }), { mode: 'check', mostChanges: 0 });
    const { state } = await engine.build();
    const code = engine.plannedCode.map(async (planned) => ({
      files: planned.isReady && !planned.diagnostics.some(isError) ? await planned.make() : new Map<string, string>(),
      gameTypes: planned.gameTypes,
    }));
    return { ...state, code: await Promise.all(code) };
  } catch (thrown) {
    if (thrown instanceof ConfigError) return { outputs: [], diagnostics: thrown.findings, code: [] };
    throw thrown;
  } finally {
    await engine?.close();
  }
}
