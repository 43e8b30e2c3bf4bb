import { boolean, type Sheet } from '@gatehouse/files';
import { address, required } from '../columns';
import { withHolders } from '../holders';
import { type Apply, differences, type ImportJob } from '../import-job';
import { mergeRows } from '../merge-rows';
import { amendPolicy, type RuleBody } from './draft';

/** `ruleIn` finds or adds the rule that the wallets are exempt from. */
async function readExemptions(
  job: ImportJob,
  sheet: Sheet,
  ruleIn: (rules: RuleBody[]) => RuleBody | undefined,
): Promise<Apply> {
  const entries = await job.read({ wallet: required(address), exempt: required(boolean) }, sheet);
  return async (change) => {
    const found = await withHolders(job, change, entries);
    const rows = await mergeRows(job, found, { about: 'investor', keyOf: ({ ref }) => ref, fields: ['exempt'] });
    await amendPolicy(job, change, (rules) => {
      const rule = ruleIn(rules);
      if (!rule) return;
      const refs = new Set(rule.exempt);
      for (const { row, ref, exempt } of rows) {
        const outcome = refs.has(ref) === exempt ? 'unchanged' : exempt ? 'created' : 'updated';
        job.record(row, outcome, ref, () => differences({ exempt: !exempt }, { exempt }));
        refs[exempt ? 'add' : 'delete'](ref);
      }
      if (refs.size > 0) rule.exempt = [...refs];
      else delete rule.exempt;
    });
  };
}

/** The rule of that module that applies to everyone. */
function generalRule(rules: RuleBody[], module: string): RuleBody | undefined {
  return rules.find((rule) => rule.module === module && rule.when === undefined);
}

function added(rules: RuleBody[], module: string): RuleBody {
  const taken = rules.some((rule) => (rule.id ?? rule.module) === module);
  const rule = taken ? { id: `polymath-${module}`, module } : { module };
  rules.push(rule);
  return rule;
}

export function readPercentageExemptions(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const { percent } = job.options;
  job.warn(
    null,
    null,
    'Polymath capped each wallet, and mints too unless primary issuance was allowed. `max-ownership` caps all of an ' +
      "investor's wallets together, and mints only if its `on` names them",
  );
  return readExemptions(job, sheet, (rules) => {
    const existing = generalRule(rules, 'max-ownership');
    if (percent !== undefined) return Object.assign(existing ?? added(rules, 'max-ownership'), { params: { percent } });
    const cause = "Polymath's list of exemptions from the percentage cap does not say what the cap is";
    if (!existing) job.fault(null, null, `${cause}: set the parameter \`percent\`, such as 20 for 20%`);
    return existing;
  });
}

export function readPartialSaleExemptions(job: ImportJob, sheet: Sheet): Promise<Apply> {
  job.warn(
    null,
    null,
    "Polymath asked for a wallet's whole balance, and exempted the treasury by itself. `whole-balance` asks for all " +
      'that the investor holds, and exempts only those who are named',
  );
  return readExemptions(job, sheet, (rules) => generalRule(rules, 'whole-balance') ?? added(rules, 'whole-balance'));
}
