import type { Diagnostic as AnyDiagnostic } from './model/diagnostic.js';
import type { Report as AnyReport } from './model/report.js';

export { defineConfig } from './config/types.js';
export type { CodegenConfig, Config, ConventionConfig, LegacyTask, OutputConfig, TaskConfig } from './config/types.js';
export type { LubanConfig } from './front-ends/sections.js';
export { build, extract, watch, xlsx2json as default } from './library.js';
export type { BuildOptions, BuildResult, ExtractOptions, WatchOptions } from './library.js';
export type { Check, CheckContext, CheckPath } from './model/check.js';
export type { Convention } from './model/convention.js';
export { ConfigError } from './model/diagnostic.js';
export type { Code } from './model/diagnostic.js';
export type { Json } from './model/json.js';
export type { Limits } from './model/limits.js';
export type { TableNames } from './model/output-shape.js';
export type { CatalogReport, Change, Counts, OutputReport, Status } from './model/report.js';
export type { Watcher } from './watch/watcher.js';

export type Diagnostic = AnyDiagnostic<string>;
export type Report = AnyReport<string>;
