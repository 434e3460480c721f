import { Converter } from '../convert/converter.js';
import type { FrontEnd } from '../plan/front-end.js';
import { TasksPlanner } from '../plan/tasks-planner.js';
import { encode, parse } from '../write/formats.js';

/** The config's own `tasks`. They are the default, so their recipes and outputs name no front end. */
export const tasks: FrontEnd = {
  name: 'tasks',
  createPlanner: () => new TasksPlanner(),
  convert: (spec, books, validators) => new Converter(validators).convert(spec, books),
  encode,
  parse,
};
