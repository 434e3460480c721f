import type { Translation } from '../catalogue.js';

export const loader: Translation<'loader'> = {
  needsTarget: "配置表 %{table} 只按导出目标输出，因此加载器也需要指定导出目标，例如 target: '%{target}'",
  sameFileName: '有两个输出文件去掉扩展名后都叫 %{file}',
  unsupportedLanguage: '没有 %{language} 的加载器',
  unsupportedLanguageHint: '加载器只支持 csharp、typescript 和 gdscript。去掉 `loader` 可以只生成类型。',
  loaderOnly: 'GDScript 只能生成为加载器',
  loaderOnlyHint: '请加上 loader: true。',
};
