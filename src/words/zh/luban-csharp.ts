import type { Translation } from '../catalogue.js';

export const lubanCSharp: Translation<'lubanCSharp'> = {
  unknownStyle: 'Luban 选项 %{option} 的值 %{value} 无法识别',
  keyword: '%{name} 是 C# 关键字，不能用作生成代码中的名称',
  invalidName: '%{name} 不是有效的 C# 名称',
  nameTaken: '生成的类 %{owner} 中，名称 %{name} 会被重复使用',
  typeNameTaken: '类型 %{name} 的名称与某个模块或管理类冲突',
  renameHint: '请换一个名称。',
  targetNamesHint: '请检查 luban.conf 中导出目标 %{target} 的 manager 和 topModule，以及配置中的 simpleJsonNamespace。',
  keyOutsideTarget: '%{table} 的主键没有导出到导出目标 %{target}，生成的代码无法查找记录',
  keyOutsideTargetHint: '请清空主键字段的分组，或把这张配置表改为 list 模式。',
  invalidMapper: '%{name} 的 mapper 没有给出有效的 C# 类型或构造函数',
  invalidMapperHint:
    'mapper 需要 “type” 选项；bean 的 mapper 还需要 “constructor” 选项，例如 ExternalTypeUtil.NewVector3。',
};
