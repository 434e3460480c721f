// A pattern such as `^(\w+_?)+$` takes years over a text that nearly matches, and only a script's timeout can stop it.
import { type Context, createContext, Script } from 'node:vm';
import { InputError, systemCodeOf } from '../model/diagnostic.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';

/** In milliseconds, for one pattern on one text. */
const TIME_LIMIT = 500;
/** No pattern takes long over a text this short. */
const HARMLESS_LENGTH = 12;

export class SlowPattern extends InputError {
  constructor(
    pattern: string,
    readonly text: string,
  ) {
    const hint = m('schema.slowPatternHint');
    super('slow-pattern', m('schema.slowPattern', { value: show(text), pattern }), hint);
  }
}

let runner: { script: Script; context: Context } | undefined;
let isTimed = false;
let running: { pattern: string; text: string; since: number } | undefined;

/** Runs work that tests patterns, and throws if one of them hangs. It may be run more than once. */
export function withPatternTimeout<T>(work: () => T): T {
  if (isTimed) return work();
  const { script, context } = (runner ??= { script: new Script('work()'), context: createContext() });
  for (let timeout = TIME_LIMIT * 2; ; timeout *= 4) {
    try {
      [isTimed, running, context.work] = [true, undefined, work];
      return script.runInContext(context, { timeout }) as T;
    } catch (thrown) {
      if (systemCodeOf(thrown) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw thrown;
      const stuck = running as typeof running;
      if (stuck && performance.now() - stuck.since > TIME_LIMIT) throw new SlowPattern(stuck.pattern, stuck.text);
    } finally {
      [isTimed, context.work] = [false, undefined];
    }
  }
}

/** A regular expression that cannot hang. */
export class Pattern {
  private readonly expression: RegExp;

  constructor(source: string, flags = 'u') {
    this.expression = new RegExp(source, flags);
  }

  test(text: string): boolean {
    const { expression } = this;
    if (text.length <= HARMLESS_LENGTH) return expression.test(text);
    return withPatternTimeout(() => {
      running = { pattern: expression.source, text, since: performance.now() };
      const matches = expression.test(text);
      running = undefined;
      return matches;
    });
  }

  /** ajv tells patterns apart by this. */
  toString(): string {
    return this.expression.toString();
  }
}
