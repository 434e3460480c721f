import type { Translation } from '../catalogue.js';

export const record: Translation<'record'> = {
  typeLink: '引用 %{table}',
  typeBoolean: '是或否',
  typeInteger: '整数',
  typeNumber: '数字',
  typeText: '文本',
  typeDate: '日期',
  typeEnum: '枚举',
  typeFlags: '枚举（可多选）',
  typeList: '列表',
  typeListOf: '列表（%{item}）',
};
