import type { Translation } from '../catalogue.js';

export const placeholders: Translation<'placeholders'> = {
  lost: '译文缺少 %{marks}。',
  invented: '译文比原文多出了 %{marks}。',
  fullWidth: '译文中写的是全角符号，游戏无法识别，请改用半角符号。',
  reordered: '译文中 %{marks} 的顺序与原文不同。没有编号的占位符会按原文的顺序填入。',
  barePercent: '这段文本带有占位符，但译文中有单独的 %。百分号请写成 %%。',
  malformed: '译文中的 %{mark} 不完整：需要保留英文关键字、“other”分支和所有花括号。',
  unknownCases: '译文中的 %{mark} 有原文没有的分支 %{cases}。',
  strayBrace: '译文中有不成对的花括号。',
  closedEarly: '译文中的 %{mark} 出现在对应的开始标签之前。',
};
