import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { until } from '../../apps/cli/src/sandbox/wait';
import { type Rig, Scene } from '../mirror/rig';
import { randomAddress } from '../support/chain';
import { ROOT } from '../support/gatehouse';
import { Receiver } from './receiver';

const linesOf = (file: string) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export function monitoring(rig: () => Rig) {
  let scene: Scene;
  beforeAll(async () => (scene = await Scene.create(rig())));

  const scrape = async () => (await fetch(`${rig().info.apiUrl}/metrics`)).text();
  const metrics = (...lines: string[]) =>
    until(lines.join(', '), async () => {
      const text = await scrape();
      return lines.every((line) => text.includes(`\ngatehouse_${line}\n`)) && text;
    });
  const ready = () => scene.issuer.request('GET', '/health/ready');

  test('a confirmation, an expiry warning and a violation each become one event', async () => {
    const receiver = await Receiver.of(scene.issuer, ['operation.confirmed', 'kyc.*', 'claim.expiring', 'violation.*']);
    const { operation } = await scene.mint(scene.bob, 5);
    expect((await receiver.event('operation.confirmed')).data).toMatchObject({
      operationId: operation.id,
      details: { action: 'mint.requested' },
    });

    const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().replace(/\.\d+/, '');
    const expiresAt = inDays(29);
    await scene.issuer.addInvestor('later', { kycExpiresAt: inDays(31) });
    await scene.issuer.addInvestor('soon', { kycExpiresAt: expiresAt });
    await scene.issuer.api('POST', '/v1/investors/soon/claims', { topic: 'qp', attester: 'admin', expiresAt });
    expect((await receiver.event('kyc.expiring')).data).toMatchObject({
      subject: 'investor:soon',
      details: { expiresAt, kycLevel: 1 },
    });
    expect((await receiver.event('claim.expiring')).data.details).toEqual({
      expiresAt,
      topic: 'qp',
      attester: 'admin',
      token: null,
    });

    await scene.issuer.api('POST', '/v1/investors/bob/block', { reason: 'test' });
    expect((await receiver.event('violation.opened')).data.details).toMatchObject({
      token: 'ACME',
      ref: 'bob',
      balance: '5',
      reasons: [{ code: 'blocked' }],
    });
    await scene.issuer.api('POST', '/v1/investors/bob/unblock', { reason: 'test' });
    await receiver.event('violation.resolved');
    expect(receiver.types.filter((type) => type !== 'operation.confirmed').sort()).toEqual([
      'claim.expiring',
      'kyc.expiring',
      'violation.opened',
      'violation.resolved',
    ]);

    const warnings = async () => (await scene.issuer.api('GET', '/v1/audit?action=kyc.expiring')).items;
    expect(await warnings()).toMatchObject([{ subject: 'investor:soon', actor: { id: 'worker' } }]);
    await scene.issuer.api('PATCH', '/v1/investors/soon', { kycExpiresAt: inDays(20) });
    await until('a warning of the new expiry', async () => (await warnings()).length === 2);
  });

  test('a request id leads to its operation, and that to the worker', async () => {
    const headers = { 'x-request-id': 'trace-me', prefer: 'wait=60' };
    const { operation } = await scene.issuer.api(
      'POST',
      `${scene.token.path}/mints`,
      { to: scene.alice, amount: '1' },
      { headers },
    );
    const logged = await until('the log', () =>
      linesOf(join(rig().dir, 'api.log')).find(({ requestId }) => requestId === 'trace-me'),
    );
    expect(logged).toMatchObject({ operationId: operation.id, issuerId: scene.issuer.id, status: expect.any(Number) });
    expect(linesOf(rig().workers[0].logFile).flatMap(({ operationIds }) => operationIds)).toContain(operation.id);
  });

  test('an operator without gas money shows in alerts, metrics and probes, and takes nothing out of service', async () => {
    const receiver = await Receiver.of(scene.issuer, ['operator.*']);
    await scene.settle();
    const move = { to: randomAddress(), amount: '1' };
    await scene.api('POST', 'checks/batch', { checks: [1, 2].map(() => ({ from: scene.alice, ...move })) });
    await scene.issuer.request('POST', `${scene.token.path}/mints`, move);
    await rig().chain.rpc('anvil_setBalance', rig().operator.address, '0x0');
    const waiting = await scene.mint(scene.alice, 1);

    expect((await receiver.event('operator.low-balance')).data.details).toEqual({
      network: 'main',
      operator: rig().operator.address,
      balance: '0.0',
      threshold: '0.05',
    });
    const text = await metrics(
      'database_up 1',
      'queue_depth{network="main"} 1',
      'operator_balance_ether{network="main"} 0',
      'drift_open{network="main",handling="awaiting-decision"} 0',
      'refusals_total{source="check",code="not-eligible"} 2',
      'refusals_total{source="move",code="not-eligible"} 1',
    );
    expect(text).not.toMatch(new RegExp(`ACME|alice|${scene.issuer.id}`));
    expect((await ready()).status).toBe(200);

    await rig().heal();
    await receiver.event('operator.funded');
    expect((await scene.ended(waiting)).status).toBe('confirmed');
    expect(receiver.types).toEqual(['operator.low-balance', 'operator.funded']);
  });

  test('a node that is down is reported by both probes, and to the issuers on its network', async () => {
    const receiver = await Receiver.of(scene.issuer, ['network.*']);
    const { port } = linesOf(rig().workers[0].logFile).find(({ msg }) => msg === 'Answering probes');
    await rig().whileWorkerIsCutOff(async () => {
      await receiver.event('network.stalled');
      const expected = { status: 'ok', networks: [{ name: 'main', status: 'stalled' }] };
      expect((await ready()).body).toEqual(expected);
      expect(await (await fetch(`http://127.0.0.1:${port}/health/ready`)).json()).toEqual(expected);
    });
    await receiver.event('network.recovered');
    expect((await ready()).body.networks).toEqual([{ name: 'main', status: 'ok' }]);
  });

  test('a schema of another version is not ready', async () => {
    await rig().sql(`insert into migration (timestamp, name) values (1, 'from-the-future')`);
    const { body } = await ready().finally(() => rig().sql(`delete from migration where name = 'from-the-future'`));
    expect(body).toMatchObject({ status: 503, code: 'schema-mismatch' });
  });

  test('every example alert reads metrics that exist, and has its section in the runbook', async () => {
    const text = await scrape();
    const runbook = readFileSync(join(ROOT, 'docs/runbook.md'), 'utf8');
    const [{ rules }] = parse(readFileSync(join(ROOT, 'deploy/alerts.yml'), 'utf8')).groups;
    const names = rules
      .flatMap(({ expr }) => expr.match(/gatehouse_\w+/g) ?? [])
      .map((name) => name.replace(/_count$/, ''));
    expect(names.length).toBeGreaterThan(10);
    expect(names.filter((name) => !text.includes(`# TYPE ${name} `))).toEqual([]);
    expect(rules.filter(({ alert }) => !runbook.includes(`### ${alert}\n`))).toEqual([]);
  });
}
