// Makes commander's help and usage errors follow the user's language.
import type { Command as CommandType, ErrorOptions, Option } from 'commander';
import { load } from '../model/package.js';
import { listOf, m, type Text } from '../words/message.js';
import { render, type Language, loadLanguage } from '../words/render.js';
import { systemLanguage } from './printer.js';

const { Command } = load<typeof import('commander')>('commander');

/** The help is written before the arguments are parsed, so `--lang` is looked up here. */
function languageOf(args: readonly string[]): Language {
  const stated = args
    .findLast((arg, i) => args[i - 1] === '--lang' || arg.startsWith('--lang='))
    ?.replace('--lang=', '');
  return stated === 'en' || stated === 'zh' ? stated : systemLanguage();
}

const language = languageOf(process.argv.slice(2));
await loadLanguage(language);

export const local = (text: Text): string => render(text, language);

const TITLES: Record<string, Text> = {
  'Usage:': m('help.usageTitle'),
  'Arguments:': m('help.argumentsTitle'),
  'Options:': m('help.optionsTitle'),
  'Global Options:': m('help.globalOptionsTitle'),
  'Commands:': m('help.commandsTitle'),
};

export const localTitle = (title: string): string => local(TITLES[title] ?? title);

/** Replaces commander's own description, which lists an option's choices in English. */
export function describeOption({ description, argChoices }: Option): string {
  if (!argChoices) return description;
  return local(m('help.withChoices', { description, choices: listOf(argChoices.map((choice) => `"${choice}"`)) }));
}

/** By commander's code for the error. Its own English message is the `detail`, as only that names the argument. */
const USAGE_ERRORS = new Map(
  Object.entries({
    'commander.unknownOption': 'help.unknownOption',
    'commander.missingArgument': 'help.missingArgument',
    'commander.optionMissingArgument': 'help.optionMissingArgument',
    'commander.invalidArgument': 'help.invalidArgument',
    'commander.excessArguments': 'help.excessArguments',
  } as const),
);

export class LocalCommand extends Command {
  override createCommand(name?: string): CommandType {
    return new LocalCommand(name);
  }

  override error(detail: string, options?: ErrorOptions): never {
    const id = USAGE_ERRORS.get(options?.code ?? '');
    return super.error(id ? local(m(id, { detail })) : detail, options);
  }
}
