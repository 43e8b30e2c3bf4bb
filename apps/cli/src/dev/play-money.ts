import { parseUnits } from 'ethers';
import { PlayDollar__factory, PlayFeed__factory } from '@gatehouse/chain';
import * as sample from '@gatehouse/domain/sample';
import { rpc } from '../sandbox/rpc';

/** Puts the play stablecoin and the play feed at their addresses, and funds the sample's wallets. Safe to repeat. */
export async function placePlayMoney(rpcUrl: string): Promise<void> {
  const { address, decimals } = sample.SAMPLE_STABLECOIN;
  const place = async (target: string, initCode: string): Promise<void> => {
    await rpc(rpcUrl, 'anvil_setCode', target, await rpc(rpcUrl, 'eth_call', { data: initCode }, 'latest'));
  };
  await Promise.all([
    place(address, PlayDollar__factory.bytecode),
    place(sample.SAMPLE_PRICE_FEED, PlayFeed__factory.bytecode),
  ]);
  const wallets = [sample.SAMPLE_TREASURY, ...Object.values(sample.SAMPLE_WALLETS), ...sample.SPARE_WALLETS];
  const funds = parseUnits(sample.SAMPLE_FUNDS, decimals);
  const data = PlayDollar__factory.createInterface().encodeFunctionData('topUp', [wallets, funds]);
  await rpc(rpcUrl, 'eth_sendTransactionSync', { from: sample.SAMPLE_TREASURY, to: address, data });
}
