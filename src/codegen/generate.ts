import { basename } from 'node:path';
import { load } from '../model/package.js';
import type { CodeSpec } from '../model/project.js';
import type { TypeModel } from '../model/type-model.js';
import {
  checkGoNames,
  escapeJava,
  finishGo,
  finishTypeScript,
  fromAscii,
  nestJavaFiles,
  NOTICE,
  ROOT,
  toAscii,
} from './fixes.js';
import { quicktypeSchemaOf } from './quicktype-schema.js';

type RendererOptions = Record<string, string | boolean>;

const OPTIONS: Record<string, (namespace: string | undefined) => RendererOptions> = {
  typescript: () => ({ 'just-types': true, 'prefer-unions': true, 'explicit-unions': true }),
  // C# 6 is what every Unity in use can compile.
  csharp: (namespace = 'GameData') => ({
    namespace,
    framework: 'NewtonSoft',
    'csharp-version': '6',
    'array-type': 'list',
    'dateonly-timeonly-converters': false,
  }),
  go: (name = 'gamedata') => ({ package: name }),
  cpp: (namespace = 'gamedata') => ({ namespace: namespace.replaceAll('.', '::'), 'code-format': 'with-struct' }),
  rust: () => ({}),
  java: (name = 'gamedata') => ({ package: name }),
  kotlin: (name = 'gamedata') => ({ package: name, framework: 'kotlinx' }),
  python: () => ({}),
};

/** The types of a model's tables, as one source file. */
export async function generateCode(spec: CodeSpec, model: TypeModel): Promise<string> {
  const { InputData, JSONSchemaInput, quicktypeMultiFile } = load<typeof import('quicktype-core')>('quicktype-core');
  const language = spec.language === 'c++' ? 'cpp' : spec.language;
  const schema = quicktypeSchemaOf(model, ROOT);
  const input = new JSONSchemaInput(undefined);
  if (language === 'go')
    checkGoNames([schema, ...Object.values(schema.definitions)].flatMap((type) => Object.keys(type.properties ?? {})));
  const text = JSON.stringify(schema);
  await input.addSource({ name: ROOT, schema: language === 'java' ? toAscii(text) : text });
  const inputData = new InputData();
  inputData.addInput(input);
  const rendered = await quicktypeMultiFile({
    inputData,
    lang: language as 'typescript',
    rendererOptions: OPTIONS[language]!(spec.namespace),
    leadingComments: [{ lines: [NOTICE] }],
  });
  const files = [...rendered.values()].map(({ lines }) => lines.join('\n').trim());
  // Without this import, a field named `list` would hide the type of that name from the annotations after it.
  if (language === 'python') return `from __future__ import annotations\n\n${files[0]}\n`;
  if (language === 'java') return escapeJava(fromAscii(nestJavaFiles(files, basename(spec.path, '.java'))));
  if (language === 'typescript') return finishTypeScript(files[0]!, model.tables, spec.namespace);
  const code = `${files.join('\n\n')}\n`;
  // A game's scripts are often another assembly than its data types.
  if (language === 'csharp') return code.replace('internal static class Converter', 'public static class Converter');
  if (language === 'cpp' && !code.includes('#include <optional>'))
    return code.replace('#include "json.hpp"', '#include <optional>\n$&');
  return language === 'go' ? finishGo(code) : code;
}
