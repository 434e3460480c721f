import type { CodeSpec } from '../../model/project.js';
import type { LoaderModel, LoaderOptions } from './model.js';

type LoaderGenerator = (model: LoaderModel, options: LoaderOptions) => string;

const GENERATORS: Partial<Record<CodeSpec['language'], () => Promise<LoaderGenerator>>> = {
  csharp: async () => (await import('./csharp/index.js')).generateCSharpLoader,
  typescript: async () => (await import('./typescript/index.js')).generateTypeScriptLoader,
  gdscript: async () => (await import('./gdscript/index.js')).generateGdscript,
};

export async function generateLoader(spec: CodeSpec, model: LoaderModel, route: string): Promise<string> {
  return (await GENERATORS[spec.language]!())(model, { namespace: spec.namespace, route });
}
