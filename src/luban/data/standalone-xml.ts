import { InputError } from '../../model/diagnostic.js';
import { shorten } from '../../model/text.js';
import { Xml } from '../../read/xml.js';
import type { Text } from '../../words/message.js';

/** An XML file that is not part of a workbook, so its syntax errors do not mention a damaged workbook. */
export class StandaloneXml extends Xml {
  constructor(text: string) {
    super(Buffer.from(text.replace(/^<\?xml[^>]*>/, '')), '');
  }

  override fault(reason: Text): InputError {
    return new InputError('invalid-value', typeof reason === 'string' ? shorten(reason, 160) : reason);
  }
}
