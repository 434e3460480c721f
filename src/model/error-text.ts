/** A formula's errors as Excel, LibreOffice and Google Sheets spell them. They are listed, because `#WIN!` is a text. */
const NAMES = new Set(
  [
    'N/A DIV/0! NAME? NULL! NUM! REF! VALUE! SPILL! CALC! ERROR! FIELD! BLOCKED! CONNECT! BUSY! UNKNOWN! PYTHON! GETTING_DATA',
    'NV WERT! BEZUG! ZAHL! ÜBERLAUF! KALK! FEHLER!', // German
    'NOM? NUL! NOMBRE! VALEUR! EPARS! PROPAGATION! ERREUR!', // French
    'N/D ¡DIV/0! ¿NOMBRE? ¡NULO! ¡NUM! ¡NÚM! ¡REF! ¡VALOR! ¡DESBORDAMIENTO! ¡CALC! NOMBRE?', // Spanish
    'NOME? NULO! NÚM! VALOR! DESPEJAR! TRANSPOSIÇÃO! NULLO! RIF! VALORE! ESPANSIONE!', // Portuguese and Italian
    'N/B DEEL/0! DELING.DOOR.0! NAAM? LEEG! GETAL! VERW! WAARDE! OVERLOOP!', // Dutch
    'SAKNAS! DIVISION/0! NAMN? SKÄRNING! OGILTIGT! REFERENS! VÄRDEFEL!', // Swedish
    'I/T NAVN? REFERENCE! VÆRDI! VERDI! OVERLØB! OVERFLYT!', // Danish and Norwegian
    'PUUTTUU! JAKO/0! NIMI? TYHJÄ! LUKU! VIITTAUS! ARVO!', // Finnish
    'N/D! DZIEL/0! NAZWA? ZERO! LICZBA! ADR! ARG! ROZLANIE!', // Polish
    'NENÍ_K_DISPOZICI DĚLENÍ_NULOU! NÁZEV? ČÍSLO! ODKAZ! HODNOTA! NEDOSTUPNÝ DELENIENULOU! NÁZOV?', // Czech and Slovak
    'HIÁNYZIK ZÉRÓOSZTÓ! NÉV? NULLA! SZÁM! HIV! ÉRTÉK!', // Hungarian
    'YOK SAYI/0! AD? BOŞ! SAYI! BAŞV! DEĞER! TAŞMA!', // Turkish
    'Н/Д ДЕЛ/0! ИМЯ? ПУСТО! ЧИСЛО! ССЫЛКА! ЗНАЧ! ЗНАЧЕН! ПЕРЕНОС! ВЫЧИСЛ! ОШИБКА!', // Russian
    'Δ/Υ ΔΙΑΙΡ./0! ΟΝΟΜΑ? ΚΕΝΟ! ΑΡΙΘ! ΑΝΑΦ! ΤΙΜΗ!', // Greek
    '溢出! 溢位! スピル! 분산!', // Chinese, Japanese and Korean translate only this one.
  ].flatMap((names) => names.split(' ')),
);

/** LibreOffice gives a number to the errors that Excel does not have. */
const NUMBERED = /^(Err|Fehler|Errore|Erro|Fout|Błąd|Ошибка|错误|錯誤|エラー) ?: ?5[0-4]\d$/;

export function isErrorText(text: string): boolean {
  return text.startsWith('#') ? NAMES.has(text.slice(1)) : text.at(-3) === '5' && NUMBERED.test(text);
}
