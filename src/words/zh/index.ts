import { catalog } from './catalog.js';
import { command } from './command.js';
import { common } from './common.js';
import { compare } from './compare.js';
import { config } from './config.js';
import { convert } from './convert.js';
import { engine } from './engine.js';
import { help } from './help.js';
import { init } from './init.js';
import { layout } from './layout.js';
import { loader } from './loader.js';
import { locales } from './locales.js';
import { luban } from './luban.js';
import { lubanCSharp } from './luban-csharp.js';
import { lubanData } from './luban-data.js';
import { lubanInit } from './luban-init.js';
import { merge } from './merge.js';
import { page } from './page.js';
import { record } from './record.js';
import { placeholders } from './placeholders.js';
import { plan } from './plan.js';
import { read } from './read.js';
import { report } from './report.js';
import { schema } from './schema.js';
import { watch } from './watch.js';
import { write } from './write.js';

export const CHINESE = {
  catalog,
  command,
  common,
  compare,
  config,
  convert,
  engine,
  help,
  init,
  layout,
  loader,
  locales,
  luban,
  lubanCSharp,
  lubanData,
  lubanInit,
  merge,
  page,
  record,
  placeholders,
  plan,
  read,
  report,
  schema,
  watch,
  write,
};
