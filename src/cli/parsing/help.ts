import { COMMANDS } from '../commands/index.js';
import type { Command } from './command.js';

/** The help of one command. `withCommands` adds the list of all the others. */
export async function helpText(name: string, command: Command<never>, withCommands: boolean): Promise<string> {
  const { default: yargs } = await import('yargs');
  const help = yargs([])
    .locale('en')
    .scriptName('mfx-recorder')
    .version(false)
    .wrap(Math.min(process.stdout.columns || 110, 110));
  if (withCommands) {
    help.usage(`$0 ${command.usage}\n$0 COMMAND [--help]\n\nA black box for drones: one .mfx file for each flight.`);
    for (const [other, { summary }] of Object.entries(COMMANDS)) help.command(other, summary);
    help.option('version', { type: 'boolean', describe: 'Show the version' });
  } else {
    help.usage(`$0 ${name} ${command.usage}\n\n${COMMANDS[name]?.summary}.`);
  }
  for (const [flag, { type, describe, choices, required }] of Object.entries(command.flags)) {
    help.option(flag, { type, describe, choices, demandOption: required });
  }
  for (const [line, meaning] of command.examples) help.example(`$0 ${line}`, meaning);
  return help.getHelp();
}
