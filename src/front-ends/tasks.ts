import { onFirstUse } from '../model/on-first-use.js';
import type { FrontEnd } from '../plan/front-end.js';
import { TasksPlanner } from '../plan/tasks-planner.js';
import { encode, parse } from '../write/formats.js';

// A run in which nothing has changed does not need this code.
const converter = onFirstUse(() => import('../convert/converter.js'));

/** The config's own `tasks`. They are the default, so their recipes and outputs name no front end. */
export const tasks: FrontEnd = {
  name: 'tasks',
  createPlanner: () => new TasksPlanner(),
  convert: async (spec, books, validators) => new (await converter()).Converter(validators).convert(spec, books),
  encode,
  parse,
};
