const { default: Sequencer } = require('@jest/test-sequencer');

/** Small files that run long. Jest would go by their size, and leave them to run alone at the end. */
const LONG = /(scenarios|simulation|parity|examples|every-caller|vendors.api)\.test\.ts$/;

module.exports = class extends Sequencer {
  sort(tests) {
    const isLong = ({ path }) => Number(LONG.test(path));
    return super.sort(tests).toSorted((a, b) => isLong(b) - isLong(a));
  }
};
