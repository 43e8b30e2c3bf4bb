// The random histories of test/parity, on real T-REX and TokenF tokens behind their adapters.

import { builtInModules, type Move, type Verdict } from '@gatehouse/modules';
import { type Contract, id, JsonRpcSigner, type TransactionRequest } from 'ethers';
import * as contracts from '../../libs/chain/src/generated';
import { addressOf } from '../modules/book';
import { type History, histories, type Step } from '../parity/arbitraries';
import { ANVIL_FLAGS, ChainToken, Deployed, OPERATOR } from '../parity/chain-token';
import { ChainWitness, type Coverage, OUTSIDE_CODE } from '../parity/chain-witness';
import { playHistories } from '../parity/play-histories';
import { mined } from '../peers/deploy.cjs';
import { deployTokenF } from '../peers/tokenf.cjs';
import { deployTrex } from '../peers/trex.cjs';
import { startChain, type TestChain } from '../support/chain';

const { PARITY_MOVES = 100, PARITY_SEED = 1 } = process.env;
const MOST_TRIES = 12;
const AN_HOUR = 3_600_000;

/** T-REX names no spender to its compliance, and freezes no more than a wallet holds. */
function forTrex(step: Step): Step[] {
  if (step.kind === 'freeze') return [];
  if (step.kind === 'move') return [{ ...step, spender: undefined }];
  if (step.kind !== 'policy') return [step];
  return [
    { ...step, json: { ...step.json, checkSpender: false }, meanwhile: { ...step.meanwhile, spender: undefined } },
  ];
}

const STANDARDS = [
  {
    name: 'T-REX',
    scale: { decimals: 0, unit: 1n },
    deploy: deployTrex,
    adapterCode: contracts.ERC3643Adapter__factory,
    async connect(token: Contract, adapter: string) {
      for (const call of ['addAgent', 'setCompliance', 'setIdentityRegistry']) await mined(token[call](adapter));
    },
    narrow: (history: History) =>
      ({
        ...history,
        setUp: history.setUp.flatMap(forTrex),
        policy: forTrex(history.policy)[0],
        steps: history.steps.flatMap(forTrex),
      }) as History,
  },
  {
    name: 'TokenF',
    scale: { decimals: 18, unit: 10n ** 18n + 1n },
    deploy: deployTokenF,
    adapterCode: contracts.TokenFAdapter__factory,
    async connect(token: Contract, adapter: string) {
      for (const call of ['addRegulatoryModules', 'addKYCModules']) await mined(token[call]([adapter]));
      await mined(token.grantRole(id('AGENT_ROLE'), adapter));
    },
    narrow: (history: History) => history,
  },
];

/** The node of these histories takes no fee. */
class FreeSigner extends JsonRpcSigner {
  sendTransaction(transaction: TransactionRequest) {
    return super.sendTransaction({ ...transaction, gasPrice: 0 });
  }
}

class AdaptedToken extends ChainToken {
  private foreign!: Deployed;

  constructor(
    chain: TestChain,
    private readonly standard: (typeof STANDARDS)[number],
  ) {
    super(chain);
  }

  protected async deployToken() {
    const { chain, standard } = this;
    const { token } = await standard.deploy(new FreeSigner(chain.provider, OPERATOR));
    this.foreign = new Deployed(chain, token.interface, token.target);
    const adapter = await Deployed.create(chain, standard.adapterCode, this.registry.address, token.target);
    await this.wire(adapter, contracts.AttachedManager__factory);
    await standard.connect(token, adapter.address);
    await adapter.send('restartCounts');
  }

  protected get erc20() {
    return this.foreign;
  }

  frozenOf(wallet: string) {
    const keeper = this.token.abi.hasFunction('getFrozenTokens') ? this.token : this.foreign;
    return keeper.view('getFrozenTokens', [wallet]);
  }
}

/** An adapter has no pre-check that gives reasons, so the real move alone is held to the verdict. */
class AdaptedWitness extends ChainWitness {
  async judged(move: Move, { allowed, reasons }: Verdict) {
    // The worker sends no refused move, and for this one the T-REX adapter asks nobody.
    if (!allowed && move.operation === 'forced' && move.from === move.to) return;
    expect({ move, reasons, made: await this.onChain.move(move) }).toEqual({ move, reasons, made: allowed });
    this.count('moves', ...new Set(reasons.map(({ code }) => `refused ${code}`)));
  }
}

let chain: TestChain;

beforeEach(async () => {
  chain = await startChain(ANVIL_FLAGS);
  for (const [name, code] of Object.entries(OUTSIDE_CODE)) await chain.rpc('anvil_setCode', addressOf(name), code);
});
afterEach(() => chain.stop());

test.each(STANDARDS)(
  'the evaluator and a $name token agree, on a refusal by every rule too',
  async (standard) => {
    const coverage: Coverage = { moves: 0 };
    const onChain = await new AdaptedToken(chain, standard).deploy(standard.scale.decimals);
    const run = { coverage, moves: Number(PARITY_MOVES), seed: Number(PARITY_SEED) * 1e6 };
    const all = histories(standard.scale, 50).map(standard.narrow);
    await playHistories(onChain, all, AdaptedWitness, run);

    const rules = builtInModules.all.filter(({ kind }) => kind === 'regulatory').map(({ name }) => name);
    for (const name of rules) {
      const withRule = all.filter(({ policy }) => JSON.stringify(policy.json.rules).includes(`"module":"${name}"`));
      for (let tries = 1; tries <= MOST_TRIES && !coverage[`refused ${name}`]; tries += 1) {
        await playHistories(onChain, withRule, AdaptedWitness, { coverage, moves: 1, seed: run.seed + 1000 * tries });
      }
    }
    expect(rules.filter((name) => !coverage[`refused ${name}`])).toEqual([]);
  },
  AN_HOUR,
);
