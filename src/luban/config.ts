/** What one `-t` and one `-d` of Luban's command write. */
export interface LubanDataOutput {
  target: string;
  format: 'json' | 'bin';
  folder: string;
  extension?: string;
}

export type LubanCodeFormat = 'cs-bin' | 'cs-simple-json' | 'cs-newtonsoft-json';

/** What one `-t` and one `-c` of Luban's command write. The defaults give the API of Luban 4.8. */
export interface LubanCodeOutput {
  target: string;
  format: LubanCodeFormat;
  folder: string;
  /** Whether `DataList` and `DataMap` are read-only interfaces, which is the default, or `List` and `Dictionary`. */
  collections?: 'readonly' | 'mutable';
  /** Only for `cs-simple-json`. The default is `Luban.SimpleJSON`. */
  simpleJsonNamespace?: string;
  /** Writes `item.TbItem.cs` instead of `item/TbItem.cs`. */
  flatFiles?: boolean;
}

/** The `luban` section of a config. */
export interface LubanConfig {
  /** The path of luban.conf. */
  conf: string;
  /** The folders of data and of generated code. */
  outputs: readonly (LubanDataOutput | LubanCodeOutput)[];
  /** What dates are read in. Like Luban's, it is Asia/Shanghai by default. */
  timeZone?: string;
  /** Luban's `-x`. Paths in them are relative to the config. */
  options?: Readonly<Record<string, string>>;
  /** Luban's `-i` and `-e`. */
  includeTags?: readonly string[];
  excludeTags?: readonly string[];
  /** Luban's `--variant`: by `module.Bean.field`, or `default`. */
  variants?: Readonly<Record<string, string>>;
  /** A failed validator is an error, and a `ref` holds outputs. */
  strict?: boolean;
}
