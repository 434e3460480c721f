import { isAscii, isUtf8 } from 'node:buffer';
import { type Diagnostic, InputError, notice, warning } from '../model/diagnostic.js';
import { load } from '../model/package.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { decode, markedEncoding } from './decode.js';

const SAMPLE = 100_000;

/** Each code page that is guessed, with chardet's name for it and the first bytes of its everyday characters. */
const CODE_PAGES: [name: string, detected: string, everyday: RegExp][] = [
  ['gbk', 'GB18030', /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/],
  ['shift_jis', 'Shift_JIS', /[\x81-\x83\x88-\x98][^]/],
  ['euc-kr', 'EUC-KR', /[\xa1\xb0-\xc8][\xa1-\xfe]/],
  ['big5', 'Big5', /[\xa1\xa4-\xc6][^]/],
];

/** A fifth of Korean's syllables, which make up nearly all of its text. */
const COMMON_SYLLABLES = new Set(
  '가각간갈감갑강개객거건걸검것게격견결경계고곡곤골곰공과관광괴교구국군굴궁권귀규그극근글금급기긴길김까꽃끝나난날' +
    '남내너네노녹논놀농누눈는늑능늘니닉님다단달담당대더던데도독돈돌동되된될두둠드득든들등디또라락란람랑래랙략량러런' +
    '레렉력련렬령로록론롤롱료룡루류률르른를름리릭린림립링마막만많말망맞매맹머먹메면명모목몬몽무문물미민및바박반받발' +
    '밤방배백버번벌범법베벤벨변별병보복본볼봉부북분불브블비빙빛사산살삼상새색생샤서석선설성세센션소속손송수숙순술숲' +
    '쉬슈스슬습승시식신실심십싸아악안않알암압앙애액야약양어언얼엄업없었에엔엘여역연열염였영예오온올와완왕외요용우운' +
    '울움웃워원월웨위유육윤은을음응의이익인일임입있자작잔잠장재쟁저적전절점접정제젤조족존좀종좋좌주죽준중즈증지직진' +
    '질집징차착참창채책처천철첫청체초촌총최추축출충취치친침카칼캐커컬케코콘쿠퀘크클큰키킬타탄탈탐탑태택터턴테템토통' +
    '투튼트특티팀팅파판팔패퍼페편평포폭표풀품풍퓨프플피필하학한할함합항해했행향허험헤헬혁현혈형호혼홍화확환활황회획' +
    '효후훈휘흑흡희히힐힘',
);

/** Chinese that is read as Korean gives syllables at random, and so mostly rare ones. */
function readsAsKorean(bytes: Buffer): boolean {
  const syllables = decode(bytes, 'euc-kr')?.match(/[가-힣]/g) ?? [];
  return syllables.filter((syllable) => COMMON_SYLLABLES.has(syllable)).length > syllables.length * 0.6;
}

/** The most likely encoding of bytes that are not UTF-8. */
export function guessEncoding(whole: Buffer): string {
  const bytes = whole.length > SAMPLE ? whole.subarray(0, whole.indexOf('\n', SAMPLE) + 1 || undefined) : whole;
  const text = bytes.toString('latin1');
  const pairs = text.match(/[\x80-\xff][^]?/g) ?? [];
  const ranked = load<typeof import('chardet')>('chardet').analyse(bytes);
  // An accented letter stands alone among plain ones, and a word in two-byte characters does not.
  const inWords = text.match(/(?<=[a-z]{2})[\x80-\xff]|(?<![\x80-\xff].?)[\xc0-\xff](?=[a-z]{2})/gi)?.length ?? 0;
  const scores = CODE_PAGES.filter(([name]) => decode(bytes, name) !== undefined).map(([name, detected, everyday]) => ({
    name,
    score:
      pairs.filter((pair) => everyday.test(pair)).length / pairs.length +
      (ranked.find((match) => match.name === detected)?.confidence ?? 0) / 200,
  }));
  const [best] = scores.toSorted((a, b) => b.score - a.score);
  // Nearly all of Korean is everyday Chinese too, byte for byte, but little Chinese keeps to Korean's narrow range.
  const korean =
    pairs.length >= 6 && readsAsKorean(bytes)
      ? scores.find(({ name, score }) => name === 'euc-kr' && score >= best!.score)
      : undefined;
  if (best && best.score > 0.5 && inWords < pairs.length * 0.7) return (korean ?? best).name;
  // Western words have an accent here and there. Russian ones have no other letters.
  if ((text.match(/[\xc0-\xff]{3,}/g)?.join('').length ?? 0) > pairs.length) return 'windows-1251';
  return ranked.find(({ name }) => /^windows-125[01]$/.test(name) && name === ranked[0]!.name)?.name ?? 'windows-1252';
}

/** The first word that is not ASCII, to see an encoding by. */
export const sampleOf = (text: string): string => /[^\s,;"]*[^\0-\x7f][^\s,;"]*/.exec(text)?.[0].slice(0, 30) ?? '';

/** Text in a code page is all but never UTF-8 that spells several of its own language's characters. */
function isSurelyUtf8(asUtf8: string, stated: string): boolean {
  const isTwoByte = /^(gb|big5|euc|shift|iso-2022)/.test(new TextDecoder(stated).encoding);
  return (
    isTwoByte ? /[\u3040-\u9fff\uac00-\ud7af][^]*?[\u3040-\u9fff\uac00-\ud7af]/ : /[^\0-\x7f][^]*?[^\0-\x7f]/
  ).test(asUtf8);
}

/** A text file's content: by its byte-order mark, or else in the `stated` encoding, or else as UTF-8. `auto` is a guess. */
export function decodeText(bytes: Buffer, stated: string | undefined, remarks: Diagnostic[]): string {
  const marked = markedEncoding(bytes);
  const encoding = marked ?? (stated === 'auto' ? (isUtf8(bytes) ? 'utf-8' : guessEncoding(bytes)) : stated) ?? 'utf-8';
  const text = decode(bytes, encoding);
  const asUtf8 = !marked && !isAscii(bytes) && isUtf8(bytes) ? bytes.toString() : undefined;
  if (asUtf8 !== undefined && asUtf8 !== text) {
    const hint = m('read.encodingHint');
    if (text === undefined || isSurelyUtf8(asUtf8, encoding)) {
      remarks.push(notice('unused-encoding', m('read.readAsUtf8', { encoding }), hint));
      return asUtf8;
    }
    remarks.push(
      warning(
        'doubtful-csv',
        m('read.alsoValidUtf8', { encoding, sample: show(sampleOf(text)), utf8Sample: show(sampleOf(asUtf8)) }),
        hint,
      ),
    );
  }
  if (text !== undefined) return text;
  const lossy = bytes.toString('utf8');
  const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
  throw new InputError(
    'unknown-encoding',
    (marked ?? stated) === undefined
      ? m('read.notUtf8', { line })
      : m('read.wrongEncoding', { encoding: marked ?? stated! }),
    m('read.wrongEncodingHint', { guess: show(guessEncoding(bytes)) }),
  );
}
