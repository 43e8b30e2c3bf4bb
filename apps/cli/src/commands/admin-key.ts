import { Command, InvalidArgumentError } from 'commander';
import { messageOf, parseIpRange, parseText } from '@gatehouse/domain/common';
import { readSettings } from '@gatehouse/domain/settings';
import { parseTime } from '@gatehouse/modules';
import { print } from '../output';

interface KeyOptions {
  name: string;
  issuer?: string;
  cidrs?: string[];
  expiresAt?: Date;
}

function flag<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(`It ${messageOf(error)}.`);
    }
  };
}

const readName = flag((text) => parseText(text, 100));
const readRanges = flag((text) => text.split(',').map((range) => parseIpRange(range.trim())));
const readExpiry = flag((text) => {
  const time = new Date(parseTime(text) * 1000);
  if (time <= new Date()) throw new Error('must be in the future');
  return time;
});

export const adminKeyCommand = new Command('admin-key')
  .description("create a key of the platform's administrator in DATABASE_URL, and print it once")
  .option('--name <name>', 'what the audit trail calls the key', readName, 'administrator')
  .option('--issuer <id>', 'make an admin key of this issuer instead, for one that has locked itself out')
  .option('--cidrs <ranges>', 'where it may be used from, separated by commas', readRanges)
  .option('--expires-at <time>', 'when it stops working', readExpiry)
  .action(async ({ name, issuer, ...limits }: KeyOptions) => {
    const { databaseUrl } = readSettings(process.env);
    const { createAdminKey } = await import('../database.js');
    print(await createAdminKey(databaseUrl, name, { issuerId: issuer, ...limits }));
  });
