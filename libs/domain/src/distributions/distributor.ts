import { distributorAbi, distributorInitCode, type Log } from '@gatehouse/chain';
import { fact, type FactOfLog } from '../indexer';
import { idOfWord, type Logged, logged, type TokenContract } from '../token-contracts';

/** What the logs say has happened to a distribution. Amounts are base units. */
export interface Steps {
  opened?: Logged;
  funded?: Logged;
  /** The latest payment, and where it left the distribution. */
  paying?: Logged & { held: string; paidShares: number };
  closed?: Logged & { cancelled: boolean };
  returned?: Logged & { amount: string };
}

const STEP_KEYS = { opened: 1n, funded: 2n, paying: 3n, closed: 4n, returned: 5n };

declare module '../ledger' {
  /** The subject of each is the distribution's id. */
  interface FactValues {
    'distribution.step': Logged & { step: keyof Steps };
    /** Key: the share's index. */
    'distribution.payment': Logged & { payee: string };
    /** Key: the share's index. The last time that the payment token refused it. */
    'distribution.refusal': Logged;
  }
}

declare module '../operations' {
  /** The subject of each is the distribution's id. */
  interface FeaturePayloads {
    'distribution.deploy': { tokenId: string };
    'distribution.mark': { tokenId: string };
    'distribution.open': { tokenId: string };
    'distribution.push': { tokenId: string; positions: number[] };
    'distribution.cancel': { tokenId: string };
    'distribution.expire': { tokenId: string };
  }
}

function step(name: keyof Steps, id: unknown, log: Log, more: object = {}): FactOfLog {
  return fact('distribution.step', idOfWord(String(id)), { step: name, ...logged(log), ...more }, STEP_KEYS[name]);
}

export const DISTRIBUTOR: TokenContract = {
  role: 'distribution.distributor',
  purpose: "pays the token's distributions",
  initCode: distributorInitCode,
  reader: {
    abi: distributorAbi,
    decoders: {
      Opened: ([id], log) => step('opened', id, log),
      Funded: ([id], log) => step('funded', id, log),
      Closed: ([id, cancelled], log) => step('closed', id, log, { cancelled: cancelled === true }),
      Returned: ([id, , amount], log) => step('returned', id, log, { amount: String(amount) }),
      SharePaid: ([id, index, payee, , held, paidShares], log) => [
        step('paying', id, log, { held: String(held), paidShares: Number(paidShares) }),
        fact('distribution.payment', idOfWord(String(id)), { ...logged(log), payee: String(payee) }, index as bigint),
      ],
      ShareRefused: ([id, index], log) =>
        fact('distribution.refusal', idOfWord(String(id)), logged(log), index as bigint),
    },
  },
};
