// Reads the types and public members that a C# file declares. It needs no compiler, as it skips every body.

export interface Member {
  name: string;
  /** Without namespaces and the names of parameters, so that two ways to write one member are equal. */
  signature: string;
}

export interface DeclaredType {
  /** With its namespace. */
  fullName: string;
  name: string;
  /** Its attributes, modifiers, kind and bases, such as `sealed class Item : BeanBase`. */
  header: string;
  members: Member[];
}

/** A word, a literal or a sign, or all that stands between two brackets. */
type Token = string | Group;
interface Group {
  open: string;
  tokens: Token[];
}

const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|^[ \t]*#.*|@\$?"(?:[^"]|"")*"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|@?[\p{L}\p{N}\p{M}_]+|=>|::|\S/gmu;
const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const KINDS = new Set<Token>(['class', 'struct', 'interface', 'enum', 'record']);
/** These make no difference to a caller. */
const UNSEEN = new Set<Token>(['public', 'partial', 'new', 'async', 'unsafe']);

function tokenize(text: string): Token[] {
  const stack: Group[] = [{ open: '', tokens: [] }];
  for (const [token] of text.matchAll(TOKEN)) {
    if (/^(\/[/*]|\s*#)/.test(token)) continue;
    const top = stack.at(-1)!;
    if (token === CLOSING[top.open]) stack.pop();
    else if (Object.hasOwn(CLOSING, token)) {
      stack.push({ open: token, tokens: [] });
      top.tokens.push(stack.at(-1)!);
    } else top.tokens.push(token.replace(/^@(?!")/, ''));
  }
  return stack[0]!.tokens;
}

const isGroup = (token: Token | undefined, open: string): token is Group =>
  typeof token === 'object' && token.open === open;

function before(tokens: Token[], ...ends: Token[]): Token[] {
  const end = tokens.findIndex((token) => ends.includes(token));
  return end < 0 ? tokens : tokens.slice(0, end);
}

function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  let isValue = false;
  for (const token of tokens) {
    if (token === '=') isValue = true;
    if (!isValue) depth += token === '<' ? 1 : token === '>' ? -1 : 0;
    if (token === ',' && depth === 0) {
      parts.push([]);
      isValue = false;
    } else parts.at(-1)!.push(token);
  }
  return parts.filter(({ length }) => length > 0);
}

function textOf(tokens: Token[]): string {
  return tokens
    .filter((token, i) => !UNSEEN.has(token) && ![token, tokens[i + 1]].some((sign) => sign === '.' || sign === '::'))
    .map((token) => (typeof token === 'string' ? token : token.open + textOf(token.tokens) + CLOSING[token.open]))
    .join(' ')
    .replaceAll(/ (?=[<>,?[(])|(?<=[<-]) /g, '');
}

/** A declaration ends at a semicolon, or with its block unless that belongs to a value. */
function declarationsOf(tokens: Token[]): Token[][] {
  const all: Token[][] = [[]];
  for (const token of tokens) {
    const last = all.at(-1)!;
    if (token !== ';') last.push(token);
    if (token === ';' || (isGroup(token, '{') && !last.includes('=') && !last.includes('=>'))) all.push([]);
  }
  return all.filter(({ length }) => length > 0);
}

function enumItemsOf(body: Token[]): Member[] {
  const values = new Map<string, number>();
  let previous = -1;
  return splitAtCommas(body).map((item) => {
    const [name = '', , ...value] = item.filter((token) => typeof token === 'string');
    const numberOf = (part: string): number =>
      values.get(part) ?? (part.startsWith('-') ? -Number(part.slice(1)) : Number(part));
    const parts = value.join('').split('|').map(numberOf);
    previous = value.length === 0 ? previous + 1 : parts.some(Number.isNaN) ? NaN : parts.reduce((a, b) => a | b, 0);
    values.set(name, previous);
    return { name, signature: `${name} = ${Number.isNaN(previous) ? value.join('') : previous}` };
  });
}

function memberOf(tokens: Token[]): Member {
  const block = tokens.find((token) => isGroup(token, '{'));
  const head = before(tokens, '=', '=>', ':', 'where', block ?? ';');
  const last = head.at(-1);
  const parameters = typeof last === 'object' ? last : undefined;
  const named = parameters ? head.slice(0, -1) : head;
  const name = textOf((named.at(-1) === '>' ? named.slice(0, named.lastIndexOf('<')) : named).slice(-1));
  const types = splitAtCommas(parameters?.tokens ?? []).map((part) => textOf(before(part, '=').slice(0, -1)));
  const start = textOf(named) + (parameters ? parameters.open + types.join(', ') + CLOSING[parameters.open] : '');
  const next = tokens[head.length];
  if (head.includes('const')) return { name, signature: `${start} = ${textOf(tokens.slice(head.length + 1))}` };
  if (parameters?.open === '(' || next === undefined || next === '=') return { name, signature: start };
  const accessors = isGroup(next, '{')
    ? declarationsOf(next.tokens).flatMap(([first]) => (/^(get|set|init)$/.test(textOf([first!])) ? first! : []))
    : ['get'];
  return { name, signature: `${start} { ${accessors.map((word) => `${textOf([word])}; `).join('')}}` };
}

function readBlock(tokens: Token[], outer: string[], types: DeclaredType[], members: Member[]): void {
  let scope = outer;
  for (const whole of declarationsOf(tokens)) {
    const start = whole.findIndex((token) => !isGroup(token, '['));
    const declaration = whole.slice(Math.max(start, 0));
    const attributes = whole
      .slice(0, Math.max(start, 0))
      .map((token) => `${textOf([token])} `.replace('Attribute', ''));
    const last = declaration.at(-1);
    const body = isGroup(last, '{') ? last.tokens : undefined;
    const head = body ? declaration.slice(0, -1) : declaration;
    const kind = before(head, 'where', '=', '=>').findIndex((token) => KINDS.has(token));
    if (head[0] === 'namespace') {
      const inner = [...scope, ...head.slice(1).flatMap((token) => (token === '.' ? [] : textOf([token])))];
      if (body) readBlock(body, inner, types, []);
      else scope = inner;
    } else if (body && kind >= 0) {
      if (!head.includes('public') && !head.includes('partial')) continue;
      const name = textOf(head.slice(kind + 1, kind + 2));
      const own = head[kind] === 'enum' ? enumItemsOf(body) : [];
      types.push({
        fullName: [...scope, name].join('.'),
        name,
        header: attributes.join('') + textOf(head),
        members: own,
      });
      if (head[kind] !== 'enum') readBlock(body, [...scope, name], types, own);
    } else if (head.includes('public') || head[0] === 'partial') {
      // A partial method is private, but the game's own half of it does not compile without it.
      const { name, signature } = memberOf(declaration);
      members.push({ name, signature: attributes.join('') + (head[0] === 'partial' ? 'partial ' : '') + signature });
    }
  }
}

export function readTypes(text: string): DeclaredType[] {
  const types: DeclaredType[] = [];
  readBlock(tokenize(text), [], types, []);
  return types;
}
