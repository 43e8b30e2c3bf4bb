const { bytecode } = require('./dist/CoolingOffRule.json');

/** The key of an investor's one cell, which holds the time of its last transfer. */
const LAST_SENT = 0n;

/** @type {import('gatehouse/modules').RegulatoryModule<{ seconds: number }>} */
const coolingOff = {
  kind: 'regulatory',
  name: 'cooling-off',
  description: 'After each transfer, its sender must wait before the next.',
  on: ['transfer'],
  subject: 'sender',
  params: ({ z, seconds }) => z.strictObject({ seconds: seconds.describe('How long the sender must wait.') }),
  example: { seconds: 3600 },

  // The time of the last transfer means the same under any pause, so the state always carries over.
  stateKey: () => 'last-sent',

  prepare: ({ seconds }, { cellsOf, format }) => ({
    firstCell: () => LAST_SENT,
    limits({ sender, at }) {
      const lastSent = sender && cellsOf(sender).get(LAST_SENT);
      const opens = lastSent ? Number(lastSent) + seconds : 0;
      if (at >= opens) return [];
      return [
        {
          allows: [],
          message: () => `The sender must wait ${format.span(seconds)} after a transfer, until ${format.time(opens)}.`,
          until: () => opens,
        },
      ];
    },
    record: ({ sender, at }) => (sender ? [{ wallet: sender, key: LAST_SENT, value: BigInt(at) }] : []),
  }),

  bytecode,
  encode: ({ seconds }) => ({ params: [['uint256', seconds]] }),
};

module.exports = { modules: [coolingOff] };
