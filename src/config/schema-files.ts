import { fileURLToPath, pathToFileURL } from 'node:url';
import { ConfigError, type Diagnostic, reasonOf, systemCodeOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { atFragment, eachSchema, isSchemaObject, type SchemaObject } from '../model/schema.js';
import { show } from '../model/text.js';
import { parseLenientJson, parseYaml, readText } from './documents.js';
import { faultOfKeywords, idleKeywords } from './keywords.js';
import { m, type Text } from '../words/message.js';

interface Reference {
  node: SchemaObject;
  /** What it is relative to: by `$id`, and by the file that it stands in. */
  bases: [id: string, file: string];
}

/**
 * Gathers a schema and the files that it refers to into one document, in which every `$ref` is a fragment.
 * Validation, typing, workers and the cache then need no resolver of their own. Nothing is fetched from a network.
 */
export class SchemaBundler {
  /** What there is to say of the schemas, though they can be used. */
  readonly advice: Diagnostic[] = [];
  private readonly documents = new Map<string, unknown>();
  private readonly fragments = new Map<string, string>();
  private readonly references: Reference[] = [];
  private readonly embedded: Record<string, unknown> = {};

  constructor(
    private readonly root: string,
    /** Is told of every file, even one that turns out to be missing, so that its mending is noticed. */
    private readonly dependOn: (path: string) => void,
  ) {}

  /** `path` is the schema's file; for an inline schema, the config's. */
  bundle(path: string, inline?: object): SchemaObject {
    const schema = inline ? (JSON.parse(JSON.stringify(inline)) as unknown) : this.read(path);
    if (!isSchemaObject(schema)) throw this.fault(path, m('config.schemaNotObject'));
    this.index(schema, path, '#');
    for (const reference of this.references) reference.node.$ref = this.resolve(reference);
    const whole = { ...schema, allOf: [...this.documents.values()] as SchemaObject[] };
    for (const [file, document] of this.documents)
      this.advice.push(...idleKeywords(document, whole, shownPath(this.root, file)));
    if (Object.keys(this.embedded).length > 0) schema.$defs = { ...(schema.$defs as object), ...this.embedded };
    for (const { node, bases } of this.references) {
      const target = atFragment(schema, node.$ref!);
      if (isSchemaObject(target) || typeof target === 'boolean') continue;
      throw this.fault(
        fileURLToPath(bases[1]),
        m('config.brokenRef', { ref: show(node.$ref!.replace(/\/\$defs\/__file\d+/, '')) }),
      );
    }
    return schema;
  }

  private read(path: string): unknown {
    this.dependOn(path);
    try {
      return (/\.ya?ml$/i.test(path) ? parseYaml : parseLenientJson)(readText(path));
    } catch (thrown) {
      const isMissing = systemCodeOf(thrown) === 'ENOENT';
      throw this.fault(
        path,
        isMissing ? m('config.schemaMissing') : m('config.schemaUnreadable', { reason: reasonOf(thrown) }),
      );
    }
  }

  private index(document: unknown, path: string, prefix: string): void {
    const file = pathToFileURL(path).href;
    const ids = new Map<SchemaObject | undefined, string>([[undefined, file]]);
    this.fragments.set(file, prefix);
    this.documents.set(path, document);
    eachSchema(
      document,
      (node, fragment, parent) => {
        if (ids.has(node)) return;
        let base = ids.get(parent)!;
        if (typeof node.$id === 'string') {
          const id = toUrl(node.$id, base);
          this.fragments.set(id.replace(/#$/, ''), fragment);
          base = id.split('#')[0]!;
          delete node.$id;
        }
        ids.set(node, base);
        if (typeof node.$anchor === 'string')
          this.fragments.set(`${base}#${node.$anchor}`, fragment).set(`${file}#${node.$anchor}`, fragment);
        delete node.$anchor;
        if (fragment !== '#') delete node.$schema;
        if (typeof node.$ref === 'string') this.references.push({ node, bases: [base, file] });
        const fault = faultOfKeywords(node, decodeURIComponent(fragment.slice(prefix.length)) || m('config.topLevel'));
        if (fault) throw this.fault(path, fault.message, fault.hint);
      },
      prefix,
    );
  }

  private resolve({ node, bases }: Reference): string {
    const urls = bases.map((base) => toUrl(node.$ref!, base));
    const find = (): string | undefined => {
      for (const url of urls) {
        const [resource = '', pointer = ''] = url.split('#');
        const start = this.fragments.get(resource);
        const found = pointer === '' || pointer.startsWith('/') ? start && start + pointer : this.fragments.get(url);
        if (found) return found;
      }
      return undefined;
    };
    const known = find();
    if (known) return known;
    const [file = ''] = urls[1]!.split('#');
    if (file.startsWith('file:') && !this.fragments.has(file)) {
      const name = `__file${Object.keys(this.embedded).length}`;
      this.index((this.embedded[name] = this.read(fileURLToPath(file))), fileURLToPath(file), `#/$defs/${name}`);
    }
    const hint = m('config.brokenRefHint');
    const found = find();
    if (!found) throw this.fault(fileURLToPath(bases[1]), m('config.brokenRef', { ref: show(node.$ref) }), hint);
    return found;
  }

  private fault(path: string, message: Text, hint?: Text): ConfigError {
    return ConfigError.of('invalid-schema', message, hint, { file: shownPath(this.root, path) });
  }
}

function toUrl(reference: string, base: string): string {
  if (reference.startsWith('#')) return base + reference;
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}
