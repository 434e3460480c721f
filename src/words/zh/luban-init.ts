import type { Translation } from '../catalogue.js';

export const lubanInit: Translation<'lubanInit'> = {
  code: 'xlsx2json 将为导出目标 %{target} 生成 %{format} 代码，输出到 %{folder}。',
  version: '  以下选项沿用游戏所用的 Luban 版本：%{options}。',
  nothingToCompare: '  该目录中还没有代码，无法对比 API。',
  apiSame: '  API 一致：现有 %{files:个文件}中的 %{members:个公开成员}，我们生成的代码全部都有。',
  apiOutdated: '  现有代码可能已过期，其中有 %{count:处声明}与当前定义不符：%{first}。',
  apiAdded: '  首次导表会新增现有代码中没有的 %{count:处声明}：%{first}。',
  leftOver: '  以下文件已没有对应的定义，请在首次导表后删除：%{files}。',
  leftToLuban: '导出目标 %{target} 在 %{folder} 中的 %{format} 代码仍由 Luban 生成。%{reason}',
  otherTarget: 'xlsx2json 不生成这种代码。',
  customTemplates: '脚本使用了自定义模板或后处理。',
  otherStyle: '它的命名风格与本配置中的其他代码不同。',
  sharedFolder: 'Luban 还会向同一目录输出其他代码。',
  withoutData: '本配置不导出这些代码所读取的数据。',
  cannotCompare: '项目中有错误，无法与我们生成的代码对比。',
  otherFiles: '该目录中没有任何文件与我们生成的文件同名。',
  editedTemplates: '它可能来自自定义模板，其中有 %{count:处声明}是我们不会生成的：%{first}。',
  loadsDifferently: '它可能来自自定义模板，因为其管理类没有在构造函数中加载配置表。',
  noFolder: '%{script} 会生成 %{format} 代码，但无法从脚本中读出输出目录。这些代码仍由该脚本生成。',
  afterBuild: '定义变化后，配置中的 afterBuild 会运行 Luban 来生成这些代码，这需要安装 .NET。',
  unclearCommand:
    '%{scripts} 中的 Luban 命令有些部分要到运行时才能确定，因此没有写入 afterBuild。定义变化后请手动运行该脚本。',
};
