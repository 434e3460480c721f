/** The `luban` section of a config. */
export interface LubanConfig {
  /** The path of luban.conf. */
  conf: string;
  /** Each is what one `-t` and one `-d` of Luban's command write. */
  outputs: readonly { target: string; format: 'json' | 'bin'; folder: string; extension?: string }[];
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
