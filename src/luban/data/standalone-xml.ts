import { InputError } from '../../model/diagnostic.js';
import { Xml } from '../../read/xml.js';
import type { Message } from '../../words/message.js';

/** An XML file that is not part of a workbook, so its syntax errors do not mention a damaged workbook. */
export class StandaloneXml extends Xml {
  constructor(text: string) {
    super(Buffer.from(text.replace(/^<\?xml[^>]*>/, '')), '');
  }

  protected override errorFor(reason: Message): InputError {
    return new InputError('invalid-value', reason);
  }
}
