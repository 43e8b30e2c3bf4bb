export const Exit = {
  ok: 0,
  failed: 1,
  usage: 2,
  refused: 3,
  denied: 4,
  unavailable: 5,
  chain: 6,
  unapplied: 7,
  proposed: 8,
} as const;

export const EXIT_CODES_HELP = `Exit codes:
  0  done
  1  an unexpected failure
  2  a wrong command, flag or file name
  3  refused: the input has faults, or the policy does not allow it
  4  the key is not known, or lacks the role
  5  no server was found, or it is busy or unreachable
  6  accepted, but it failed on chain or was not confirmed in time
  7  the file is not the active policy: it differs, or applying it was declined
  8  not done yet: it waits for a second person's approval`;

/** Ends a command with an exit code. Without a message, everything has been said already. */
export class CommandFailed extends Error {
  constructor(
    readonly exitCode: number,
    message = '',
  ) {
    super(message);
  }
}
