// Every kind of project is registered here. No other file outside src/luban may import from there.
import { luban } from '../luban/front-end.js';
import type { Json } from '../model/json.js';
import type { FrontEndData } from '../model/project.js';
import type { ExternalFrontEnd, FrontEnd } from '../plan/front-end.js';
import { type Codec, decode, type OutputFormat } from '../write/formats.js';
import { tasks } from './tasks.js';
import type { SectionConfigs } from './sections.js';

export const EXTERNAL_FRONT_ENDS: readonly ExternalFrontEnd[] = [luban as ExternalFrontEnd];

/** In the order in which their tables are planned. */
export const FRONT_ENDS: readonly FrontEnd[] = [...EXTERNAL_FRONT_ENDS, tasks];

/** The front end that a recipe or an output belongs to. */
export const frontEndOf = ({ frontEnd }: { frontEnd?: FrontEndData }): FrontEnd =>
  frontEnd ? FRONT_ENDS.find(({ name }) => name === frontEnd.name)! : tasks;

/** The external front ends that a config uses, each with its section. */
export const sectionsIn = (config: SectionConfigs): [ExternalFrontEnd, unknown][] =>
  EXTERNAL_FRONT_ENDS.flatMap((frontEnd) => {
    const section = config[frontEnd.name as keyof SectionConfigs];
    return section ? [[frontEnd, section]] : [];
  });

/** Hands each output to its own front end. A file on disk may be from another one than its table now has. */
export const ANY_FORMAT: Codec = {
  encode: (data, output, recipe) => frontEndOf(output).encode(data, output, recipe),
  parse: (bytes, output) => frontEndOf(output).parse(bytes, output),
  isSameLayout: (before, after) =>
    frontEndOf(before) === frontEndOf(after) && frontEndOf(after).isSameLayout?.(before, after) === true,
};

/** The records in an output of any front end, or nothing if the file holds something else. */
export const decodeOutput = (bytes: Uint8Array, output: OutputFormat): Json | undefined =>
  decode(bytes, output, ANY_FORMAT);
