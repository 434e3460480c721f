import type { CellTranslation } from '../../locales/choose.js';
import { type Diagnostic, type Place, warning } from '../../model/diagnostic.js';
import type { Origin } from '../../model/draft.js';
import type { Json } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';

/** A sheet's own translations, however it lays them out. */
export interface SheetTranslations {
  /** The translations of a value by language, if its field has a language column. `reached` are the targets that get it. */
  cellsAt: (path: Path, reached: readonly string[] | undefined) => ReadonlyMap<string, CellTranslation> | undefined;
  /** Warns of the translations that `cellsAt` was never asked for. */
  reportUnused(): void;
  /** The cell that translates the one at an origin, if it is filled in. */
  originIn?(language: string, origin: Origin): Origin | undefined;
}

export const unusedTranslation = (value: Json, place: Place): Diagnostic =>
  warning('unused-translation', m('locales.unused', { text: show(value) }), m('locales.unusedHint'), place);
