import { sql } from '../database';
import { readFactMap } from '../ledger';
import { dateDifferences, holdsPolicy } from '../mirror';
import { openWork } from '../operations';
import { knownInvestors } from './examine-register';
import { type Difference, eachSuspect, type Examiner, type Site, subjectsOf } from './finding';

interface WantedToken {
  address: string;
  managerAddress: string;
  paused: boolean;
  activationId: string | null;
  version: number | null;
  hash: string | null;
}

/** Undefined until the token is deployed. */
async function wantedToken({ manager }: Site, tokenId: string): Promise<WantedToken | undefined> {
  const [token] = await sql<WantedToken>(
    manager,
    `select address, manager_address as "managerAddress", paused, activation_id as "activationId", version,
       compiled_hash as hash
     from token left join policy_activation activation on activation.id = activation_id
     where token.id = $1 and address is not null`,
    [tokenId],
  );
  return token;
}

export const examinePolicy = eachSuspect(async (site, _suspect, tokenId) => {
  const token = await wantedToken(site, tokenId);
  const found = (await readFactMap(site.manager, tokenId, 'policy', [''])).get('');
  if (!token || (!found && token.activationId === null)) return undefined;
  const { activationId, version, hash } = token;
  if (version !== null && hash !== null && (await holdsPolicy(site.manager, tokenId, version, hash))) return undefined;
  return {
    message:
      activationId === null
        ? 'The chain has options or rules, and no policy is active. Activate one to replace them.'
        : `The chain's options or rules are not those of policy version ${version}.`,
    wanted: activationId === null ? null : { version, hash },
    actual: found ? { version: found.version, hash: found.hash } : null,
    repair: activationId === null ? [] : [{ kind: 'policy', tokenId, activationId }],
  };
});

export const examinePause = eachSuspect(async (site, _suspect, tokenId) => {
  const { manager, registryId } = site;
  const token = await wantedToken(site, tokenId);
  const actual = (await readFactMap(manager, tokenId, 'paused', [''])).size > 0;
  if (!token || token.paused === actual) return undefined;
  if (actual && (await readFactMap(manager, tokenId, 'paused-before', [''])).size > 0) return undefined;
  if (actual && (await openWork(manager, { registryId, tokenId, kinds: ['unpause'] })).length > 0) return undefined;
  return {
    message: actual
      ? 'The token is paused on chain and not in the database. Pause it to keep that, or unpause it to lift it.'
      : 'The token should be paused, and is not on chain.',
    wanted: token.paused,
    actual,
    repair: actual ? [] : [{ kind: 'pause', tokenId }],
  };
});

export const examineDates: Examiner = async (site, suspects, tokenId) => {
  const investors = await knownInvestors(site, subjectsOf(suspects));
  const actual = await readFactMap(site.manager, tokenId, 'holder-dates', investors);
  const differences = new Map<string, Difference>();
  for (const { investor: investorId, ...wanted } of await dateDifferences(site.manager, tokenId, investors)) {
    differences.set(investorId, {
      message: "The chain's holder dates of this investor are not those in the database.",
      wanted,
      actual: actual.get(investorId) ?? null,
      repair: [{ kind: 'holder-dates', tokenId, investorId }],
    });
  }
  return differences;
};

export const examineManager = eachSuspect(async (site, _suspect, tokenId) => {
  const token = await wantedToken(site, tokenId);
  const actual = (await readFactMap(site.manager, tokenId, 'manager', [''])).get('');
  if (!token || actual === token.managerAddress) return undefined;
  const message = `The owner gave the token the manager ${actual}. Accept that, and the policy is written to it.`;
  return { message, wanted: token.managerAddress, actual, repair: [] };
});

export const examineRetirement = eachSuspect(async (site, _suspect, tokenId) => {
  const token = await wantedToken(site, tokenId);
  if (!token || (await readFactMap(site.manager, site.registryId, 'listed', [token.address])).size > 0)
    return undefined;
  const message = 'The owner has retired the token from its registry: its policy can no longer change.';
  return { message, wanted: false, actual: true, repair: [] };
});

/** Its `wanted` is the ledger's supply when the comparison found the chain's to be another. Reindexing closes it. */
export const examineSupply = eachSuspect((_site, { wanted }) => {
  const message = "The token's supply is not what the ledger's transfers add up to: run gatehouse reindex.";
  return Promise.resolve({ message, wanted, actual: null, repair: [] });
});
